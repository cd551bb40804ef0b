#include "io/pack/reader.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "engine/data/time_axis.hpp"
#include "io/hdf5/handle.hpp"
#include "io/pack/layout.hpp"

namespace erpmeter::io::pack {
namespace {

[[noreturn]] void refuse_part(const char* name) {
  refuse_data("its {} is missing, or does not fit the rest; copy the pack or make it again", name);
}

// The named parts of an open file. None may claim more bytes than the file has.
class Parts {
 public:
  Parts(const std::filesystem::path& path, std::size_t file_bytes)
      : file_(open(path)), file_bytes_(file_bytes) {}

  [[nodiscard]] double attribute(const char* name) const {
    if (H5Aexists(*file_, name) <= 0) refuse_part(name);
    const hdf5::Handle attribute(H5Aopen(*file_, name, H5P_DEFAULT));
    double value = 0;
    if (H5Sget_simple_extent_npoints(*hdf5::Handle(H5Aget_space(*attribute))) != 1 ||
        H5Aread(*attribute, H5T_NATIVE_DOUBLE, &value) < 0)
      refuse_part(name);
    return value;
  }

  // A link could lead into another file.
  [[nodiscard]] hdf5::Handle dataset(const char* name) const {
    H5L_info_t link{};
    if (H5Lget_info(*file_, name, &link, H5P_DEFAULT) < 0 || link.type != H5L_TYPE_HARD)
      refuse_part(name);
    return hdf5::Handle(H5Dopen2(*file_, name, H5P_DEFAULT));
  }

  [[nodiscard]] std::size_t bytes_of(const char* name, const hdf5::Extents& shape,
                                     std::size_t item_bytes) const {
    std::size_t bytes = item_bytes;
    for (const hsize_t extent : shape) {
      if (__builtin_mul_overflow(bytes, extent, &bytes) || bytes > file_bytes_)
        refuse_data("its {} claims more than the file holds; copy the pack or make it again", name);
    }
    return bytes;
  }

  template <class T>
  [[nodiscard]] std::vector<T> numbers(const char* name, const hdf5::Extents& shape) const {
    return read<T>(name, shape, std::is_same_v<T, int> ? H5T_NATIVE_INT : H5T_NATIVE_DOUBLE);
  }

  [[nodiscard]] std::vector<std::string> texts(const char* name, std::size_t count) const {
    const hdf5::Handle type(H5Dget_type(*dataset(name)));
    if (H5Tget_class(*type) != H5T_STRING || H5Tis_variable_str(*type) != 0) refuse_part(name);
    const std::vector<char> padded = read<char>(name, {count}, *type);
    std::vector<std::string> texts;
    for (std::size_t i = 0, width = padded.size() / count; i < count; ++i) {
      const std::string_view text(padded.data() + i * width, width);
      texts.emplace_back(text.substr(0, text.find_last_not_of('\0') + 1));
    }
    return texts;
  }

 private:
  static hdf5::Handle open(const std::filesystem::path& path) {
    const hid_t file = H5Fopen(utf8(path).c_str(), H5F_ACC_RDONLY, *hdf5::access_without_locks());
    if (file < 0)
      refuse_data("it is not a whole HDF5 file; copy the pack, or make it with erpmeter pack");
    if (H5Aexists(file, version_name) > 0) return hdf5::Handle(file);
    H5Fclose(file);
    refuse_data("this HDF5 file is not a pack; make one with erpmeter pack");
  }

  template <class T>
  [[nodiscard]] std::vector<T> read(const char* name, const hdf5::Extents& shape,
                                    hid_t type) const {
    const hdf5::Handle stored = dataset(name);
    if (hdf5::extents_of(stored) != shape) refuse_part(name);
    std::vector<T> values(bytes_of(name, shape, H5Tget_size(type)) / sizeof(T));
    if (H5Dread(*stored, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) < 0) refuse_part(name);
    return values;
  }

  hdf5::Handle file_;
  std::size_t file_bytes_;
};

Erpset read_pattern(const Parts& parts, std::size_t bins, std::size_t channels,
                    std::size_t samples) {
  Erpset pattern;
  pattern.axis = {parts.numbers<double>(times_name, {samples}), parts.attribute(rate_name),
                  parts.attribute(start_name)};
  engine::validate(pattern.axis);
  pattern.datatype = parts.texts(datatype_name, 1).front();
  for (std::string& label : parts.texts(bin_labels_name, bins))
    pattern.bins.push_back({std::move(label)});
  const std::vector labels = parts.texts(channel_labels_name, channels);
  const std::vector units = parts.texts(channel_units_name, channels);
  const std::vector kinds = parts.numbers<int>(channel_kinds_name, {channels});
  for (std::size_t i = 0; i < channels; ++i) {
    if (kinds[i] < 0 || kinds[i] > static_cast<int>(Channel::Kind::trigger))
      refuse_part(channel_kinds_name);
    pattern.channels.push_back({labels[i], units[i], static_cast<Channel::Kind>(kinds[i])});
  }
  return pattern;
}

void read_members(const Parts& parts, std::size_t files, Index& index) {
  const std::size_t bins = index.pattern.bins.size();
  index.sources = parts.texts(sources_name, files);
  index.names = parts.texts(erpsets_name, files);
  index.accepted = parts.numbers<double>(accepted_name, {files, bins});
  index.rejected = parts.numbers<double>(rejected_name, {files, bins});
  index.invalid = parts.numbers<double>(invalid_name, {files, bins});
  index.flagged = parts.numbers<double>(flagged_name, {files, bins, flags_per_bin});
  index.counts_per_10_uv = parts.numbers<int>(calibration_name, {files, bins});
  if (std::ranges::min(index.counts_per_10_uv) < 0) refuse_part(calibration_name);
}

}  // namespace

Reader::Reader(const std::filesystem::path& path) {
  const os::File file = os::File::open_for_reading(path);
  const std::size_t file_bytes = file.size();
  if (file_bytes == 0) refuse_data("it is empty, or a pipe; give the pack's own file");
  const auto lock = hdf5::lock_library();
  const Parts parts(path, file_bytes);
  if (const double version = parts.attribute(version_name); version != format_version) {
    refuse_data(
        "it is a pack of version {}, and this erpmeter reads version {}; install a newer one",
        version, format_version);
  }

  const hdf5::Handle tensor = parts.dataset(waveforms_name);
  const hdf5::Extents shape = hdf5::extents_of(tensor);
  if (shape.size() != 4 || std::ranges::min(shape) == 0) refuse_part(waveforms_name);
  check_size(shape[1], shape[2], shape[3]);
  const hdf5::Handle type(H5Dget_type(*tensor));
  index_.is_float32 = H5Tequal(*type, H5T_IEEE_F32LE) > 0;
  const haddr_t offset = H5Dget_offset(*tensor);
  if ((!index_.is_float32 && H5Tequal(*type, H5T_IEEE_F64LE) <= 0) || offset == HADDR_UNDEF ||
      offset % index_.sample_bytes() != 0) {
    refuse_data(
        "its waveforms are not plain, aligned float64 or float32; store them without chunks or "
        "compression");
  }
  if (offset > file_bytes - parts.bytes_of(waveforms_name, shape, index_.sample_bytes()))
    refuse_part(waveforms_name);
  index_.pattern = read_pattern(parts, shape[1], shape[2], shape[3]);
  read_members(parts, shape[0], index_);

  mapping_ = file.map_for_reading();
  tensor_ = static_cast<const char*>(mapping_.get()) + offset;
}

engine::StoredErpset Reader::member(std::size_t file) const {
  const Erpset& pattern = index_.pattern;
  lanes::Waveforms waveforms{.count = pattern.bins.size() * pattern.channels.size(),
                             .stride = pattern.axis.times_ms.size()};
  const std::size_t first = file * waveforms.count * waveforms.stride;
  if (index_.is_float32) {
    waveforms.floats = static_cast<const float*>(tensor_) + first;
  } else {
    waveforms.doubles = static_cast<const double*>(tensor_) + first;
  }
  return {.erpset = index_.describe(file), .elsewhere = waveforms, .is_mapped = true};
}

}  // namespace erpmeter::io::pack
