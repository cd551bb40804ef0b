#include "engine/data/erpset_view.hpp"

#include "engine/data/checksums.hpp"

namespace erpmeter::engine {

Erpset ErpsetView::loaded() const {
  Erpset erpset = *description_;
  if (is_elsewhere()) {
    verify(*this, 0, elsewhere_.count);
    with_samples(0, 0, elsewhere_.count,
                 [&](auto samples) { erpset.samples.assign(samples.begin(), samples.end()); });
  }
  return erpset;
}

}  // namespace erpmeter::engine
