#include "report/page/group_averages.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/os/path.hpp"

namespace erpmeter::report {

GroupAverages::GroupAverages(const engine::Executor& executor, const engine::GroupTensors& study,
                             const engine::StudyDesign& design)
    : executor_(executor), study_(study), design_(design) {
  for (const engine::GroupPart& part : study.parts()) {
    const engine::Tensor::Shape& shape = part.tensor.shape();
    std::vector<Pool>& pools = pools_.emplace_back(design.group_count() * shape.bins);
    for (const engine::TestUnit& unit : engine::test_units(part, design, true)) {
      for (std::size_t i = 0; i < unit.files.size() * unit.bins.size(); ++i) {
        const std::size_t group = i / unit.bins.size();
        const std::size_t bin = unit.bins[i % unit.bins.size()];
        Pool& pool = pools[group * shape.bins + bin];
        pool = {unit.files[group], std::vector<double>(shape.channels * shape.samples)};
        for (const std::size_t file : pool.files) {
          std::transform(pool.total.begin(), pool.total.end(), part.tensor.at(file, bin),
                         pool.total.begin(), std::plus());
          pool.trials += part.bins[file][bin].trials;
        }
      }
    }
  }
}

PageRow GroupAverages::describe(std::size_t group, std::optional<std::size_t> left_out) const {
  const std::string name = design_.group_names.empty() ? "" : design_.group_names[group];
  if (left_out) {
    const engine::Member& member = study_.members()[*left_out];
    return {"without " + utf8(member.path.stem()), "the average without " + utf8(member.path),
            name};
  }
  const auto erpsets = std::ranges::count(design_.group_of_file, static_cast<int>(group));
  return {name.empty() ? "grand average" : name + ": grand average",
          "the average of " + counted(erpsets, "ERPset"), name, true};
}

// The same arithmetic as the jackknife kernel's, so that the scores are those of the table.
engine::SelectedBin GroupAverages::average(const engine::GroupPart& part, std::size_t bin,
                                           const Pool& pool, std::optional<std::size_t> left_out,
                                           double* destination) {
  engine::SelectedBin result = part.bins.front()[bin];
  const auto files = static_cast<double>(pool.files.size());
  result.is_empty =
      left_out ? files < 2 || !std::ranges::binary_search(pool.files, *left_out) : files < 1;
  result.trials =
      result.is_empty ? 0 : pool.trials - (left_out ? part.bins[*left_out][bin].trials : 0);
  for (std::size_t i = 0; i < pool.total.size(); ++i) {
    if (result.is_empty || !left_out) {
      destination[i] = result.is_empty ? std::nan("") : pool.total[i] / files;
      continue;
    }
    const double own = part.tensor.at(*left_out, bin)[i];
    double others = pool.total[i] - own;
    if (!std::isfinite(own)) {
      others = 0;
      for (const std::size_t file : pool.files)
        others += file == *left_out ? 0 : part.tensor.at(file, bin)[i];
    }
    destination[i] = others * (1 / (files - 1));
  }
  return result;
}

engine::Measurement GroupAverages::measure(std::size_t group,
                                           std::optional<std::size_t> left_out) const {
  engine::Measurement result{{}, study_.first().axis, {}};
  result.scores.requests = study_.descriptions();
  for (std::size_t p = 0; p < pools_.size(); ++p) {
    const engine::GroupPart& part = study_.parts()[p];
    engine::Tensor::Shape shape = part.tensor.shape();
    shape.files = 1;
    engine::Tensor averages(shape);
    std::vector<engine::SelectedBin> bins;
    for (std::size_t bin = 0; bin < shape.bins; ++bin) {
      bins.push_back(
          average(part, bin, pools_[p][group * shape.bins + bin], left_out, averages.at(0, bin)));
    }
    std::vector<RequestScores> scores = part.descriptions;
    engine::fill_in_scores(executor_, part.plan, averages.waveforms(), bins, scores);
    for (std::size_t m = 0; m < scores.size(); ++m)
      result.scores.requests[part.group.requests[m]] = std::move(scores[m]);
    result.waveforms.push_back({part.group.requests, std::move(averages)});
  }
  return result;
}

}  // namespace erpmeter::report
