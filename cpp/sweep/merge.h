// Merging the children that were sent to one shard into its states. A shard is small enough for the table to stay in
// the cache, and its children come in an order that does not depend on the threads, so neither do the sums.
#pragma once

#include "core/diagram.h"
#include "sweep/pruning.h"
#include "sweep/record.h"

namespace netrel {

struct Shard {
    explicit Shard(Control& control) : states(control) {}

    Buffer states;
    size_t count = 0;
    size_t most_additions = 0;  // Into one state's mass, or a bound on that.
};

// One thread's work space.
class Merger {
  public:
    Merger(Control& control, int key_words, bool recording, bool prunes)
        : table_(control),
          merged_(control),
          counts_(control),
          key_words_(key_words),
          recording_(recording),
          prunes_(prunes) {}

    // When recording, each child's mass is replaced by the index of its state in the shard.
    void merge(const std::vector<Buffer*>& inboxes, Shard& shard);

    // Points the arcs that the merged children came by at their states, now that the shard's place is known.
    void link(const std::vector<Buffer*>& inboxes, size_t first_node, Diagram::Node* parents) const;

    Histogram histogram;  // Filled if the sweep prunes.

  private:
    template <int kWords, bool kIndexed>
    void merge_as(const std::vector<Buffer*>& inboxes, Shard& shard);

    size_t child_size(const Word* child) const {
        return (key_words_ == kVaryingWords ? Record<kVaryingWords>::size(child) : 1 + key_words_) + recording_;
    }

    Buffer table_, merged_, counts_;
    int key_words_;
    bool recording_, prunes_;
};

}  // namespace netrel
