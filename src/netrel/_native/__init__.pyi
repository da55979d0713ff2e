"""The C++ extension. Each submodule has its own stub here and its own file in cpp/bindings."""
