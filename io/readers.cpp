#include "io/readers.hpp"

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "io/brainvision/reader.hpp"
#include "io/edf/header.hpp"
#include "io/eeglab/dataset_reader.hpp"
#include "io/erplab/erpset_reader.hpp"
#include "io/erplab/fields.hpp"
#include "io/erplab/text_reader.hpp"
#include "io/erpss/average_file.hpp"
#include "io/fieldtrip/reader.hpp"
#include "io/fif/reader.hpp"
#include "io/files/inflate.hpp"
#include "io/hdf5/mat_7_3.hpp"
#include "io/recordings/readers.hpp"

namespace erpmeter::io {
namespace {

// The first that recognises a file reads it.
constexpr std::array formats{&erplab_format,      &eeglab_format, &fieldtrip_format, &fif_format,
                             &brainvision_format, &erpss_format,  &text_format};

std::string appearance_of(const InputFile& input) {
  using namespace std::literals;
  constexpr auto signatures = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"Version 3.0", "a Neuroscan file"},
      {"PK\3\4", "a zip archive or a workbook"},
      {"%PDF", "a PDF document"},
      {"\x89PNG", "a picture"},
      {"\x89HDF", "an HDF5 file (a pack's name must end in .h5, and it holds many)"},
      {"\x93NUMPY", "a NumPy array"},
      {"Brain Vision", "a BrainVision marker file; give the .vhdr"},
      {"BrainVision", "a BrainVision marker file; give the .vhdr"},
  });
  if (input.mat) {
    std::vector<std::string_view> names;
    for (const mat::Array& variable : input.mat->variables()) {
      if (!variable.name().empty()) names.push_back(variable.name());
      const mat::Struct record =
          variable.array_class() == mat::Class::structure ? only_record(variable) : mat::Struct();
      if (record.has("label") && record.has("time"))
        return "FieldTrip data of another kind; save each person's result of ft_timelockanalysis";
    }
    return fmt::format("a MAT file that holds no ERPset (its variables: {})",
                       names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", ")));
  }
  for (const auto& signature : signatures) {
    if (input.bytes().starts_with(signature.first)) return std::string(signature.second);
  }
  const std::string extension = ending_of(input.path);
  if (extension == ".fdt" || extension == ".eeg")
    return "the samples of a dataset; give its .set or .vhdr";
  return input.bytes().find('\0') == std::string_view::npos
             ? "text (a list of paths goes after --list)"
             : "binary data";
}

[[noreturn]] void refuse_format(const InputFile& input) {
  if (!input.mat && input.bytes().empty()) refuse_data("the file is empty; copy or save it again");
  if (edf::has_signature(input.bytes())) throw ContinuousData("this EDF or BDF recording");
  if (input.bytes().starts_with("MATLAB")) mat::refuse_damaged("its header is incomplete");
  std::vector<std::string_view> names;
  std::ranges::transform(formats, std::back_inserter(names), &InputFormat::name);
  refuse_data("this is not an ERPset, but appears to be {}; erpmeter reads {}",
              appearance_of(input), fmt::join(names, ", "));
}

void attach_contents(Buffer<char> bytes, InputFile& input) {
  const auto view = [&] { return std::string_view(bytes.data(), bytes.size()); };
  if (is_gzip(view())) bytes = gunzip(view());
  if (mat::is_version_7_3(view())) bytes = as_level_5(view(), input.detail == Detail::everything);
  if (mat::is_level_5(view())) {
    input.mat = std::make_shared<const mat::Reader>(std::move(bytes));
  } else {
    input.contents = std::make_shared<const Buffer<char>>(std::move(bytes));
  }
}

Role role_of_mat(const std::filesystem::path& path) {
  try {
    InputFile input{path};
    attach_contents(os::File::open_for_reading(path).read_to_end(), input);
    if (!input.mat || erplab_format.recognises(input)) return Role::erpset;
    if (!fieldtrip_format.recognises(input)) return Role::none;
    return has_fieldtrip_averages(input) ? Role::average : Role::other_epochs;
  } catch (const DataError&) {
    return Role::erpset;
  }
}

// BrainVision's Recorder gives the samples of its averages the ending that ERPSS uses.
Role role_of_avg(const std::filesystem::path& path) {
  std::error_code error;
  if (!exists(std::filesystem::path(path).replace_extension(".vhdr"), error)) return Role::average;
  try {
    InputFile input{path};
    attach_contents(os::File::open_for_reading(path).read_to_end(), input);
    return erpss_format.recognises(input) ? Role::average : Role::none;
  } catch (const DataError&) {
    return Role::none;
  }
}

// No EEG is this small, but that in volts is.
void warn_if_in_volts(std::span<const double> samples, Erpset& erpset) {
  constexpr double least_uv = 1e-3;
  if (std::ranges::any_of(samples, [](double uv) { return std::abs(uv) >= least_uv; }) ||
      std::ranges::none_of(samples, [](double uv) { return std::abs(uv) > 0; }) ||
      erpset.datatype != "ERP" ||
      std::ranges::count(erpset.channels, "µV", &Channel::unit) < std::ssize(erpset.channels))
    return;
  erpset.warnings.push_back(fmt::format(
      "no sample reaches {} µV, so its numbers may be volts; check how it was exported", least_uv));
}

}  // namespace

Input read_input(const InputFile& input) {
  const auto* format =
      std::ranges::find_if(formats, [&](const InputFormat* one) { return one->recognises(input); });
  if (format == formats.end()) refuse_format(input);
  Input read = (*format)->read(input);
  auto* dataset = std::get_if<engine::Dataset>(&read);
  Erpset& erpset = dataset != nullptr ? dataset->description : std::get<Erpset>(read);
  erpset.path = input.path;
  if (erpset.name.empty() && *format != &erplab_format)
    erpset.name = utf8(unzipped_name(input.path).stem());
  if (dataset == nullptr) {
    warn_if_in_volts(erpset.samples, erpset);
    return read;
  }
  erpset.source_datasets = {utf8(input.path.filename())};
  Buffer<double> first_epoch(dataset->epoch_size());
  dataset->load(0, first_epoch.data());
  warn_if_in_volts(first_epoch, erpset);
  return read;
}

Input read_input(Buffer<char> bytes, InputFile input) {
  attach_contents(std::move(bytes), input);
  return read_input(input);
}

InputFile open_input(const std::filesystem::path& path, Detail detail,
                     const Assumptions& assumptions) {
  // A smaller recording costs less to read and refuse than every ERPset would to be asked about.
  constexpr std::size_t large_bytes = std::size_t{16} << 20;
  const os::File file = os::File::open_for_reading(path);
  if (file.size() >= large_bytes && is_recording(path)) throw ContinuousData();
  InputFile input{path, detail, assumptions};
  attach_contents(file.read_to_end(), input);
  return input;
}

Input read_input(const std::filesystem::path& path, Detail detail, const Assumptions& assumptions) {
  return read_input(open_input(path, detail, assumptions));
}

std::filesystem::path unzipped_name(const std::filesystem::path& path) {
  return ending_of(path) == ".gz" ? path.stem() : path.filename();
}

Role role_of(const std::filesystem::path& path) {
  const std::string name = folded(utf8(unzipped_name(path)));
  // macOS leaves a "._" twin of each file on shared drives.
  if (name.starts_with("._")) return Role::none;
  if (name.ends_with(".erp")) return Role::erpset;
  if (name.ends_with(".mat")) return role_of_mat(path);
  if (name.ends_with(".set") || name.ends_with("epo.fif")) return Role::epochs;
  if (name.ends_with(".vhdr")) return Role::average_or_epochs;
  if (name.ends_with(".avg")) return role_of_avg(path);
  return name.ends_with(".nrm") || name.ends_with("ave.fif") ? Role::average : Role::none;
}

State state_of(const std::filesystem::path& path, const Assumptions& assumptions) {
  try {
    read_input(path, Detail::waveforms, assumptions);
    return State::usable;
  } catch (const ContinuousData&) {
    return State::continuous;
  } catch (const DataError&) {
    return State::unreadable;
  }
}

}  // namespace erpmeter::io
