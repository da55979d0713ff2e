"""The C++ extension. Each submodule has its own stub here and is defined in cpp/bindings."""
