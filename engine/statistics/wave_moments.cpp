#include "engine/statistics/wave_moments.hpp"

#include <algorithm>

#include "engine/statistics/distributions.hpp"

namespace erpmeter::engine {

void WaveMoments::add(const PersonWaves& person) {
  plain_.resize(person.size());
  for (std::size_t condition = 0; condition < person.size(); ++condition) {
    const std::vector<double>& wave = person[condition];
    if (!wave.empty()) plain_[condition].resize(wave.size());
    for (std::size_t i = 0; i < wave.size(); ++i) plain_[condition][i].add(wave[i]);
  }
  if (band_ != Band::within || compared_ == 0) return;
  centred_.resize(compared_);
  const std::span compared(person.data(), compared_);
  if (std::ranges::any_of(compared, &std::vector<double>::empty)) return;
  for (std::vector<Moments>& moments : centred_) moments.resize(compared[0].size());
  for (std::size_t i = 0; i < compared[0].size(); ++i) {
    double sum = 0;
    for (const std::vector<double>& wave : compared) sum += wave[i];
    for (std::size_t condition = 0; condition < compared_; ++condition)
      centred_[condition][i].add(compared[condition][i] - sum / static_cast<double>(compared_));
  }
}

std::size_t WaveMoments::people(std::size_t condition) const {
  return plain_[condition].empty() ? 0 : plain_[condition].front().count;
}

std::vector<double> WaveMoments::means(std::size_t condition) const {
  std::vector<double> means(plain_[condition].size());
  std::ranges::transform(plain_[condition], means.begin(), &Moments::mean);
  return means;
}

// Within people, this is Cousineau's interval with Morey's correction. A difference wave is within
// people already.
std::vector<double> WaveMoments::half_widths(std::size_t condition) const {
  const bool is_centred = condition < centred_.size();
  const std::vector<Moments>& points = (is_centred ? centred_ : plain_)[condition];
  if (band_ == Band::none || points.empty() || points.front().count < 2) return {};
  const auto count = static_cast<double>(points.front().count);
  double factor = (band_ == Band::sem ? 1 : critical_t(0.025, count - 1)) / std::sqrt(count);
  if (is_centred) factor /= std::sqrt(1 - 1 / static_cast<double>(compared_));
  std::vector<double> widths(points.size());
  std::ranges::transform(points, widths.begin(),
                         [&](const Moments& point) { return factor * point.sd(); });
  return widths;
}

}  // namespace erpmeter::engine
