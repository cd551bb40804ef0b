// The collapsed wave of a localizer, and its peak.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/scoring/preparation.hpp"

namespace erpmeter::engine {

// What a command compares, in the place of a request's own bins and channels.
struct Compared {
  std::string contrast{};
  std::string bins{};
  std::string channels{};

  bool operator==(const Compared&) const = default;
};

// By trials, so that the collapsed wave's noise is uncorrelated with any difference between the
// bins.
std::vector<double> collapse_weights(const std::vector<SelectedBin>& bins,
                                     const std::vector<bool>& is_used, Warnings& warnings);
// The sum of a tensor's bins with these weights, averaged over its channels.
Buffer<double> collapsed(const Tensor& waves, const std::vector<double>& weight_of_bin);

// It may be used from several threads.
class Collapser {
 public:
  Collapser(const Executor& executor, const Request& request, const Compared& compared);

  // It must not outlive the collapser.
  struct Collapse {
    Preparation prepared;
    std::vector<double> weights;  // of its bins; they add up to 1, or are all 0

    [[nodiscard]] bool is_empty() const;
    [[nodiscard]] Buffer<double> wave() const { return collapsed(prepared.gathered(), weights); }
  };
  [[nodiscard]] Collapse collapse(ErpsetView erpset, Warnings& warnings) const;

  [[nodiscard]] bool gives_same_wave(const Collapser& other) const;

 private:
  RequestGroup group_;
  std::string contrast_;
  Transformer transformer_;
};

// A peak at the window's edge is none.
inline bool is_localized(double peak_ms, Status status) {
  return !std::isnan(peak_ms) && status != Status::peak_at_edge;
}

CompiledPlan compile_peak_search(const Measure& measure, const TimeAxis& axis);
std::optional<double> localize(const Executor& executor, const Measure& measure,
                               const TimeAxis& axis, const Buffer<double>& wave);
// Whether the peak that was found lies on the other side of the measure's baseline.
bool has_opposite_sign(const Executor& executor, const Measure& measure, const TimeAxis& axis,
                       const Buffer<double>& wave);

}  // namespace erpmeter::engine
