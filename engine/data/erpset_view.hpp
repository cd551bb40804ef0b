// ERPsets whose samples may lie elsewhere, such as in a mapped pack, and are read only where
// needed.
#pragma once

#include <span>

#include "erpmeter/erpset.hpp"
#include "kernels/lanes/batch.hpp"

namespace erpmeter::engine {

struct StoredErpset {
  Erpset erpset;                         // without samples, if they are elsewhere
  lanes::Waveforms elsewhere{};          // [bin][channel], valid for the whole run
  bool is_mapped = false;                // from a file
  const std::byte* checksums = nullptr;  // of each waveform, if the file has them

  [[nodiscard]] bool is_elsewhere() const { return elsewhere.count > 0; }
};

// Take labels and times from description(), but samples only from the view.
class ErpsetView {
 public:
  ErpsetView(const Erpset& erpset) : description_(&erpset) {}
  ErpsetView(const StoredErpset& stored)
      : description_(&stored.erpset),
        elsewhere_(stored.elsewhere),
        is_mapped_(stored.is_mapped),
        checksums_(stored.checksums) {}

  [[nodiscard]] const Erpset& description() const { return *description_; }
  [[nodiscard]] bool is_elsewhere() const { return elsewhere_.count > 0; }
  [[nodiscard]] bool is_mapped() const { return is_mapped_; }
  [[nodiscard]] const std::byte* checksums() const { return checksums_; }

  [[nodiscard]] lanes::Waveforms waveforms() const {
    if (is_elsewhere()) return elsewhere_;
    return {.doubles = description_->samples.data(),
            .count = description_->bins.size() * description_->channels.size(),
            .stride = description_->axis.times_ms.size()};
  }

  // Among waveforms().
  [[nodiscard]] std::size_t place_of(std::size_t bin, std::size_t channel) const {
    return bin * description_->channels.size() + channel;
  }

  // Returns use(samples) for `count` waveforms, which are doubles or floats.
  template <class Use>
  auto with_samples(std::size_t bin, std::size_t channel, std::size_t count, Use use) const {
    const lanes::Waveforms all = waveforms();
    const std::size_t first = place_of(bin, channel) * all.stride;
    return all.floats != nullptr ? use(std::span(all.floats + first, count * all.stride))
                                 : use(std::span(all.doubles + first, count * all.stride));
  }

  // A copy that has its own samples, which are verified.
  [[nodiscard]] Erpset loaded() const;

 private:
  const Erpset* description_;
  lanes::Waveforms elsewhere_;
  bool is_mapped_ = false;
  const std::byte* checksums_ = nullptr;
};

}  // namespace erpmeter::engine
