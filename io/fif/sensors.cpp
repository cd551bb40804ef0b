#include "io/fif/sensors.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "base/encoding.hpp"
#include "base/errors.hpp"
#include "engine/data/position_math.hpp"
#include "engine/data/positions.hpp"

namespace erpmeter::io::fif {
namespace {

using Pattern = std::vector<double>;
constexpr std::size_t most_patterns = 256;

struct ChannelRecord {
  enum Offset : std::size_t {
    kind = 8,
    range = 12,
    calibration = 16,
    location = 24,
    unit = 72,
    name = 80,
    end = 96
  };
};

detail::FifLocation location_in(std::string_view record) {
  using enum ChannelRecord::Offset;
  const auto coordinate = [&](std::size_t i) -> double {
    return float32_at(record, location + 4 * i);
  };
  return {int32_at(record, kind), {coordinate(0), coordinate(1), coordinate(2)}};
}

double dot(const Pattern& a, const Pattern& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// One step of Hestenes' SVD. False if they are orthogonal already.
bool rotate_apart(Pattern& a, Pattern& b) {
  const double overlap = dot(a, b);
  if (!(std::abs(overlap) > 1e-15)) return false;
  const double angle = std::atan2(2 * overlap, dot(a, a) - dot(b, b)) / 2;
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  for (std::size_t i = 0; i < a.size(); ++i)
    b[i] = cosine * b[i] - sine * std::exchange(a[i], cosine * a[i] + sine * b[i]);
  return true;
}

// Their left singular vectors. Like MNE, it drops those below 1% of the largest singular value.
std::vector<Pattern> orthonormal(std::vector<Pattern> patterns) {
  constexpr int most_sweeps = 30;
  bool has_changed = true;
  for (int sweep = 0; sweep < most_sweeps && std::exchange(has_changed, false); ++sweep) {
    for (std::size_t i = 0; i < patterns.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j)
        has_changed = rotate_apart(patterns[j], patterns[i]) || has_changed;
    }
  }
  double largest = 0;
  for (const Pattern& pattern : patterns) largest = std::max(largest, dot(pattern, pattern));
  std::erase_if(patterns,
                [&](const Pattern& pattern) { return !(dot(pattern, pattern) > 1e-4 * largest); });
  for (Pattern& pattern : patterns) {
    const double size = std::sqrt(dot(pattern, pattern));
    for (double& weight : pattern) weight /= size;
  }
  return patterns;
}

}  // namespace

std::vector<std::string> names_in(const std::string& list) {
  std::vector<std::string> names;
  if (list.empty()) return names;
  for (const std::string_view piece : split(list, ':'))
    names.push_back(replaced(piece, "{COLON}", ":"));
  return names;
}

bool are_all_active(const std::vector<const Node*>& projections) {
  return std::ranges::all_of(projections, [](const Node* item) {
    return item->number(Kind::projection_is_active).value_or(0) != 0;
  });
}

Sensors::Sensors(const Node& info, Projecting projecting, Detail detail) {
  std::vector<detail::FifLocation> locations;
  for (const Tag& tag : info.tags) {
    if (tag.kind != Kind::channel) continue;
    add_channel(tag.data);
    if (detail != Detail::waveforms) locations.push_back(location_in(tag.data));
  }
  if (channels_.empty()) refuse_damaged("it has no channels");
  detail::place_fif_channels(channels_, locations);
  const std::vector<const Node*> details = info.blocks(Block::channel_info);
  for (std::size_t i = 0; details.size() == channels_.size() && i < details.size(); ++i) {
    if (details[i]->find(Kind::long_name) == nullptr) continue;
    std::string& label = channels_[i].label;
    label = long_names_[label] = details[i]->text(Kind::long_name);
  }
  for (const Node* bad : info.blocks(Block::bad_channels))
    bad_labels_ = labels_in(bad->text(Kind::names));

  const std::vector<const Node*> items = info.blocks(Block::projection);
  if (projecting == Projecting::never ||
      (projecting != Projecting::always && are_all_active(items)))
    return;
  for (const Node* item : items) add_projection(*item);
  removed_ = orthonormal(std::move(removed_));
}

Erpset Sensors::description() const {
  Erpset erpset;
  erpset.channels = channels_;
  if (!bad_labels_.empty())
    erpset.warnings.push_back(
        fmt::format("it marks these channels as bad: {}; they are used like any other",
                    fmt::join(bad_labels_, ", ")));
  return erpset;
}

void Sensors::add_channel(std::string_view record) {
  using enum ChannelRecord::Offset;
  if (record.size() != end) refuse_damaged("a channel's record has the wrong size");
  const std::string_view label = record.substr(name);
  const ScaledChannel made = detail::fif_channel(valid_utf8(label.substr(0, label.find('\0'))),
                                                 int32_at(record, kind), int32_at(record, unit));
  channels_.push_back(made.channel);
  scales_.push_back(made.scale);
  ranges_.push_back(float32_at(record, range));
  calibrations_.push_back(float32_at(record, calibration));
}

std::vector<std::string> Sensors::labels_in(const std::string& list) const {
  std::vector<std::string> labels = names_in(list);
  for (std::string& label : labels) {
    if (const auto found = long_names_.find(label); found != long_names_.end())
      label = found->second;
  }
  return labels;
}

void Sensors::add_projection(const Node& item) {
  const std::vector<std::string> names = labels_in(item.text(Kind::projection_names));
  const Tag* vectors = item.find(Kind::projection_vectors);
  const std::vector<double> weights = vectors == nullptr ? Pattern() : vectors->numbers().all();
  if (names.empty() || weights.size() % names.size() != 0)
    refuse_damaged("a projection does not fit its channels");
  if (removed_.size() + weights.size() / names.size() > most_patterns)
    refuse_data("it has more than {} projections; apply them in MNE, and delete them",
                most_patterns);
  std::map<std::string_view, std::size_t> columns;
  for (std::size_t i = 0; i < names.size(); ++i) columns[names[i]] = i;
  for (const std::string& bad : bad_labels_) columns.erase(bad);

  for (std::size_t row = 0; row < weights.size(); row += names.size()) {
    Pattern pattern(channels_.size());
    for (std::size_t c = 0; c < pattern.size(); ++c) {
      if (const auto column = columns.find(trim(channels_[c].label)); column != columns.end())
        pattern[c] = weights[row + column->second];
    }
    const double size = std::sqrt(dot(pattern, pattern));
    for (double& weight : pattern) weight /= size;
    if (size > 0) removed_.push_back(std::move(pattern));
  }
}

void Sensors::convert(std::span<double> waveforms) const {
  const std::size_t samples = waveforms.size() / channels_.size();
  const auto scale_by = [&](const std::vector<double>& factors) {
    for (std::size_t c = 0; c < factors.size(); ++c) {
      for (double& sample : waveforms.subspan(c * samples, samples)) sample *= factors[c];
    }
  };
  scale_by(calibrations_);
  for (const Pattern& pattern : removed_) {
    std::vector<double> course(samples);
    // Passing over zeros keeps a channel's missing data out of the others.
    for (std::size_t c = 0; c < pattern.size(); ++c) {
      for (std::size_t i = 0; pattern[c] != 0 && i < samples; ++i)
        course[i] += pattern[c] * waveforms[c * samples + i];
    }
    for (std::size_t c = 0; c < pattern.size(); ++c) {
      for (std::size_t i = 0; pattern[c] != 0 && i < samples; ++i)
        waveforms[c * samples + i] -= pattern[c] * course[i];
    }
  }
  scale_by(scales_);
}

}  // namespace erpmeter::io::fif

namespace erpmeter {
namespace {

enum FifKind {
  meg = 1,
  eeg = 2,
  stimulus = 3,
  meg_reference = 301,
  depth = 802,
  stimulator = 803,
  cortical = 902
};

}  // namespace

void detail::place_fif_channels(std::vector<Channel>& channels,
                                std::span<const FifLocation> locations) {
  std::vector<Position> scalp;
  for (std::size_t i = 0; i < locations.size(); ++i) {
    const auto [right, front, up] = locations[i].metres;
    const Position position = engine::turned({right, front, up}, engine::Nose::plus_y);
    if (locations[i].kind == eeg && engine::is_place(position))
      channels[i].position = scalp.emplace_back(position);
  }
  const Position centre = engine::centre_of(scalp);
  for (Channel& channel : channels) {
    using namespace engine::vectors;
    if (channel.position) channel.position = *channel.position - centre;
  }
}

ScaledChannel detail::fif_channel(std::string label, int kind, int unit) {
  enum FifUnit { volt = 107, tesla_per_metre = 201 };
  if (kind == meg || kind == meg_reference) {
    const bool is_gradient = unit == tesla_per_metre;
    return {{std::move(label), is_gradient ? "fT/cm" : "fT", Channel::Kind::meg},
            is_gradient ? 1e13 : 1e15};
  }
  if (kind == stimulus) return {{std::move(label), "unknown", Channel::Kind::trigger}};
  const bool is_eeg = kind == eeg || kind == depth || kind == stimulator || kind == cortical;
  if (is_eeg && unit == volt) return {{std::move(label), "µV"}, 1e6};
  return {{std::move(label), unit == volt ? "V" : "unknown"}};
}

}  // namespace erpmeter
