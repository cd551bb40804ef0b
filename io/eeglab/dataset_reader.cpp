#include "io/eeglab/dataset_reader.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "engine/data/time_axis.hpp"
#include "io/eeglab/dataset.hpp"
#include "io/eeglab/epoch_events.hpp"
#include "io/erplab/fields.hpp"

namespace erpmeter::io {
namespace {

namespace fs = std::filesystem;

DataShape shape_of(const mat::Struct& eeg) {
  const auto count = [&](std::string_view name) {
    constexpr double most = 1e9;
    const double number = number_of(eeg[name]).value_or(0);
    if (!(number >= 1 && number <= most))
      refuse_data("its {} is {}, so it holds no epochs; give an epoched dataset", name, number);
    return static_cast<std::size_t>(number);
  };
  if (is_unepoched(eeg)) throw ContinuousData("this dataset");
  const DataShape shape{count("nbchan"), count("pnts"), count("trials")};
  check_size(1, shape.channels, shape.samples);
  return shape;
}

// As in ERPLAB, the rate is rounded and the sample nearest to zero is put at zero.
TimeAxis axis_of(const mat::Struct& eeg, std::size_t samples, std::vector<std::string>& warnings) {
  const double rate_hz = number_of(eeg["srate"]).value_or(0);
  TimeAxis axis{eeg["times"].numbers(), rate_hz, 0};
  const TimeAxis stated = engine::regular_axis(
      number_of(eeg["xmin"]).value_or(std::nan("")) * rate_hz, samples, rate_hz);
  const auto is_stale = [&](std::size_t i) {
    return std::abs(axis.times_ms[i] - stated.times_ms[i]) > 1001 / rate_hz;
  };
  if (axis.times_ms.size() != samples) {
    axis = stated;
  } else if (is_stale(0) || is_stale(samples - 1)) {
    warnings.push_back(
        fmt::format("its times ({:g} to {:g} ms) disagree with xmin and srate ({:g} to {:g} ms), "
                    "which are used, as in EEGLAB",
                    axis.times_ms.front(), axis.times_ms.back(), stated.times_ms.front(),
                    stated.times_ms.back()));
    axis = stated;
  }
  axis.rate_hz = std::round(rate_hz);
  engine::validate(axis);
  const double nearest_ms =
      std::ranges::min(axis.times_ms, {}, [](double ms) { return std::abs(ms); });
  if (std::abs(nearest_ms) < 1000 / rate_hz) {
    for (double& time_ms : axis.times_ms) time_ms -= nearest_ms;
  }
  axis.start_ms = axis.times_ms.front();
  return axis;
}

void attach_fdt(const fs::path& path, DataShape shape, engine::Dataset& dataset) {
  const auto file = std::make_shared<const os::File>(
      at_place(utf8(path), [&] { return os::File::open_for_reading(path); }));
  const std::size_t epoch_bytes = shape.channels * shape.samples * sizeof(float);
  check_fdt_size(path, file->size(), shape);
  dataset.load = [=](std::size_t epoch, double* waveforms) {
    Buffer<char> stored(epoch_bytes);
    if (!file->read_at(epoch * epoch_bytes, stored))
      refuse_data("its data file {} cannot be read to its end; copy it again", utf8(path));
    transpose<float>(stored.data(), shape.channels, shape.samples, waveforms);
  };
}

void attach_array(const std::shared_ptr<const mat::Reader>& file, const mat::Array& data,
                  DataShape shape, engine::Dataset& dataset) {
  const std::size_t size = shape.channels * shape.samples;
  check_data_dimensions(data.dimensions(), shape);
  // The copy of `file` keeps the bytes alive.
  dataset.load = [file, shape, size, stored = data.stored_numbers()](std::size_t epoch,
                                                                     double* waveforms) {
    mat::visit_number_type(stored.type, [&]<class T>(T /*type*/) {
      transpose<T>(stored.data.data() + epoch * size * sizeof(T), shape.channels, shape.samples,
                   waveforms);
    });
  };
}

bool holds_dataset(const InputFile& input) {
  const mat::Struct eeg = input.mat ? eeg_record(*input.mat) : mat::Struct();
  return eeg.has("data") && eeg.has("nbchan") && eeg.has("pnts");
}

Input read_eeglab_dataset(const InputFile& input) {
  const mat::Struct eeg = eeg_record(*input.mat);
  const DataShape shape = shape_of(eeg);
  engine::Dataset dataset;
  Erpset& description = dataset.description;
  const mat::Array data = data_of(eeg, *input.mat);
  if (data.array_class() == mat::Class::character) {
    attach_fdt(find_fdt(input.path, text_of(data), description.warnings), shape, dataset);
  } else {
    attach_array(input.mat, data, shape, dataset);
  }
  description.name = note_of(eeg["setname"]);
  description.axis = axis_of(eeg, shape.samples, description.warnings);
  read_channels(eeg, shape.channels, input.detail, description);
  read_epochs(eeg, shape.epochs, dataset);
  if (input.detail == Detail::montage) description.reference = note_of(eeg["ref"]);
  if (input.detail == Detail::everything) read_notes(eeg, description);
  return dataset;
}

}  // namespace

constinit const InputFormat eeglab_format{"EEGLAB's epoched datasets (.set)", holds_dataset,
                                          read_eeglab_dataset};

}  // namespace erpmeter::io
