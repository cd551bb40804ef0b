#include "io/fif/reader.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/os/path.hpp"
#include "engine/data/time_axis.hpp"
#include "io/fif/parts.hpp"
#include "io/fif/sensors.hpp"

namespace erpmeter::io {
namespace fif {
namespace {

TimeAxis axis_of(const Node& info, const Node& data, std::size_t samples) {
  const double rate_hz = data.number(Kind::rate).value_or(info.number(Kind::rate).value_or(0));
  const std::optional<double> start_s = data.number(Kind::first_time);
  const double first =
      start_s ? *start_s * rate_hz : data.number(Kind::first_sample).value_or(std::nan(""));
  // The time is a float32, which misses its sample by a little.
  const bool is_on_grid = std::abs(first - std::round(first)) < 1e-3;
  TimeAxis axis = engine::regular_axis(is_on_grid ? std::round(first) : first, samples, rate_hz);
  engine::validate(axis);
  return axis;
}

// They are one matrix, or a tag for each channel.
void append_samples(const Node& aspect, std::size_t channels, Buffer<double>& samples) {
  std::vector<Numbers> parts;
  for (const Tag& tag : aspect.tags) {
    if (tag.kind == Kind::samples) parts.push_back(tag.numbers());
  }
  const bool is_matrix =
      parts.size() == 1 && parts[0].dimensions.size() == 2 && parts[0].dimensions[0] == channels;
  if (!is_matrix && parts.size() != channels)
    refuse_damaged("an average does not fit the channels");
  const std::size_t size = parts[0].size() * parts.size();
  if (size == 0) refuse_damaged("an average has no samples");
  check_size(samples.size() / size + 1, channels, size / channels);
  for (const Numbers& part : parts) {
    if (part.size() != parts[0].size()) refuse_damaged("an average's channels differ in length");
    samples.resize(samples.size() + part.size());
    part.copy(0, std::span(samples).last(part.size()));
  }
}

Erpset read_averages(const Node& info, const std::vector<const Node*>& conditions, Detail detail) {
  constexpr int plain_average = 100;
  const Sensors sensors(info, Projecting::unless_all_active, detail);
  Erpset erpset = sensors.description();
  for (const Node* condition : conditions) {
    if (condition->find(Kind::channel) != nullptr)
      refuse_data("an average has channels of its own; read it and save it again with MNE");
    for (const Node* aspect : condition->blocks(Block::aspect)) {
      if (aspect->number(Kind::aspect_kind) != plain_average) continue;
      const std::size_t start = erpset.samples.size();
      append_samples(*aspect, erpset.channels.size(), erpset.samples);
      const std::span added = std::span(erpset.samples).subspan(start);
      const TimeAxis axis = axis_of(info, *condition, added.size() / erpset.channels.size());
      if (start > 0 && axis != erpset.axis)
        refuse_data("its averages differ in their times; crop them alike, or save them apart");
      erpset.axis = axis;
      sensors.convert(added);
      const Node* named = aspect->find(Kind::comment) != nullptr ? aspect : condition;
      erpset.bins.push_back({named->text(Kind::comment), aspect->number(Kind::trials).value_or(1)});
    }
  }
  if (erpset.bins.empty())
    refuse_data(
        "it has no plain average, only such as standard errors or shielded data; save one with "
        "MNE");
  return erpset;
}

// The names are kept as "rare:1;frequent:2".
void read_events(const Node& events, engine::Dataset& dataset) {
  std::map<double, std::vector<std::string>> names;
  const std::string list = events.text(Kind::comment);
  for (const std::string_view entry : split(list, ';')) {
    const std::size_t colon = entry.rfind(':');
    const auto code =
        colon == std::string_view::npos ? std::nullopt : parse_number(entry.substr(colon + 1));
    if (code) names[*code].push_back(dataset.declared_types.emplace_back(entry.substr(0, colon)));
  }
  const Tag* tag = events.find(Kind::events);
  const std::vector<double> rows = tag == nullptr ? std::vector<double>() : tag->numbers().all();
  for (std::size_t i = 2; i < rows.size(); i += 3) {
    const auto named = std::isnan(rows[i]) ? names.end() : names.find(rows[i]);
    dataset.epochs.push_back(
        {{}, named != names.end() ? named->second : std::vector{fmt::format("{}", rows[i])}});
  }
}

// Only its name marks the last part: NAME-epo-1.fif, or NAME_split-02_epo.fif.
bool names_later_part(const std::filesystem::path& path) {
  const std::string name = lower_ascii(utf8(path.filename()));
  const auto number_between = [&](std::string_view before, std::string_view after) {
    const std::size_t found = name.rfind(before);
    if (found == std::string::npos) return 0;
    const std::size_t start = found + before.size();
    return parse_integer(name.substr(start, name.find(after, start) - start)).value_or(0);
  };
  return number_between("epo-", ".fif") > 0 || number_between("_split-", "_epo") > 1;
}

engine::Dataset read_epochs(const InputFile& input, const Node& root, const Node& info,
                            const Node& block) {
  if (names_later_part(input.path)) {
    refuse_data(
        "by its name it is a later part of a split file, and lacks the other epochs; save fewer "
        "channels or samples, so that they fit one file, or rename it if it is whole");
  }
  if (reference_to(Neighbour::next, root) != nullptr) {
    refuse_data(
        "its epochs go on in another file; save fewer channels or samples, so that they fit one");
  }
  const auto sensors = std::make_shared<const Sensors>(info, Projecting::always, input.detail);
  const std::vector<const Node*> events = root.blocks(Block::events);
  if (events.empty() || block.find(Kind::samples) == nullptr)
    refuse_damaged("its epochs have no events or no samples");
  engine::Dataset dataset{sensors->description(), {}, {}};
  read_events(*events.front(), dataset);
  const Numbers stored = block.find(Kind::samples)->numbers();
  if (stored.dimensions.size() != 3 || stored.dimensions[0] != dataset.epochs.size() ||
      stored.dimensions[1] != sensors->channels().size() || stored.size() == 0)
    refuse_damaged("its samples do not fit its events and channels");
  check_size(1, stored.dimensions[1], stored.dimensions[2]);
  dataset.description.axis = axis_of(info, block, stored.dimensions[2]);
  dataset.load = [contents = input.contents, sensors, stored, size = dataset.epoch_size()](
                     std::size_t epoch, double* waveforms) {
    stored.copy(epoch * size, {waveforms, size});
    sensors->convert({waveforms, size});
  };
  return dataset;
}

Input read(const InputFile& input) {
  const Node root = parse_tree(input.bytes());
  const std::vector<const Node*> infos = root.blocks(Block::measurement_info);
  const std::vector<const Node*> epochs = root.blocks(Block::epochs);
  const std::vector<const Node*> conditions = root.blocks(Block::evoked);
  if (infos.empty() || (epochs.empty() && conditions.empty())) {
    if (has_raw_data(ByteSource(nullptr, input.bytes()))) throw ContinuousData("this FIF file");
    refuse_data("this FIF file has no averages or epochs; give an -ave.fif or -epo.fif");
  }
  if (!epochs.empty()) return read_epochs(input, root, *infos.front(), *epochs.front());
  return read_averages(*infos.front(), conditions, input.detail);
}

}  // namespace
}  // namespace fif

constinit const InputFormat fif_format{
    "MNE's -ave.fif and -epo.fif",
    [](const InputFile& input) { return fif::is_fif(input.bytes()); }, fif::read};

}  // namespace erpmeter::io
