// R and Q of every subset of a few candidates, in one pass up the diagram.
//
// Each node holds a row: its value for every subset of the tile's candidates at or below it. A row is made from the two
// rows beneath, so a minor that many subnetworks share is computed once. Rows double in length at each candidate of the
// tile, which is cheapest near the root, where nodes are few.
#pragma once

#include "planning/catalogue.h"

namespace netrel::planning {

struct Tiling {
    std::vector<int> inner;  // Bit i of an index into a tile stands for inner[i].
    std::vector<int> outer;  // The same for the number of a tile.
    size_t buffer = 0;       // The most values that a level holds.
    double work = 0;         // For all tiles, in values computed.

    size_t tile_size() const { return size_t(1) << inner.size(); }
    size_t tile_count() const { return size_t(1) << outer.size(); }
    size_t bytes_a_thread() const { return (2 * buffer + 2 * tile_size()) * sizeof(Probability); }
};

// The quickest way to cover all subsets of `varied` within the memory. Its first `pinned` are inner whatever it costs.
Tiling plan_tiles(const Catalogue& catalogue, const Diagram& diagram, const std::vector<int>& varied, size_t pinned,
                  size_t bytes_a_thread);

class TileFiller {
  public:
    TileFiller(const Catalogue& catalogue, const Diagram& diagram, const Tiling& tiling, Control& control);

    // The values for each subset of the inner candidates, with the others as in `choice`. Valid until the next call.
    const Probability* fill(const Choice& choice);

  private:
    const Catalogue& catalogue_;
    const Diagram& diagram_;
    const Tiling& tiling_;
    Control& control_;
    Claim claim_;
    Choice is_inner_;
    std::vector<Probability> here_, below_, fails_, works_;
};

}  // namespace netrel::planning
