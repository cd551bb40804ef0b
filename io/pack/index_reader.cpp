#include "io/pack/index_reader.hpp"

#include <algorithm>
#include <cereal/archives/binary.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

#include "base/limits.hpp"
#include "base/os/path.hpp"
#include "io/hdf5/guards.hpp"
#include "io/pack/layout.hpp"
#include "io/pack/seal.hpp"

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

  // Of a dataset that is to be mapped.
  [[nodiscard]] ByteRange range_of(const char* name, const hdf5::Extents& shape,
                                   std::size_t item_bytes) const {
    const std::size_t bytes = bytes_of(name, shape, item_bytes);
    const haddr_t start = H5Dget_offset(*dataset(name));
    if (start > file_bytes_ - bytes) refuse_part(name);
    return {start, start + bytes};
  }

  template <class T>
  void read(const char* name, const hdf5::Extents& shape, std::vector<T>& numbers) const {
    numbers =
        values_of<T>(name, shape, std::is_same_v<T, int> ? H5T_NATIVE_INT : H5T_NATIVE_DOUBLE);
  }

  void read(const char* name, const hdf5::Extents& shape, std::vector<std::string>& texts) const {
    const hdf5::Handle type(H5Dget_type(*dataset(name)));
    if (H5Tget_class(*type) != H5T_STRING || H5Tis_variable_str(*type) != 0) refuse_part(name);
    const std::vector<char> padded = values_of<char>(name, shape, *type);
    for (std::size_t i = 0, width = padded.size() / shape.front(); i < shape.front(); ++i) {
      const std::string_view text(padded.data() + i * width, width);
      texts.emplace_back(text.substr(0, text.find_last_not_of('\0') + 1));
    }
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
  [[nodiscard]] std::vector<T> values_of(const char* name, const hdf5::Extents& shape,
                                         hid_t type) const {
    const hdf5::Handle stored = dataset(name);
    if (hdf5::extents_of(stored) != shape) refuse_part(name);
    std::vector<T> values(bytes_of(name, shape, H5Tget_size(type)) / sizeof(T));
    hdf5::require_storage(stored);
    if (H5Dread(*stored, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) < 0) refuse_part(name);
    return values;
  }

  hdf5::Handle file_;
  std::size_t file_bytes_;
};

int version_of(const Parts& parts, bool has_seal) {
  const double version = parts.attribute(version_name);
  if (version != 1 && version != format_version) {
    refuse_data(
        "it is a pack of version {}, and this erpmeter reads up to version {}; install a newer one",
        version, format_version);
  }
  if (version > 1 && !has_seal)
    refuse_data(
        "the pack is damaged or was edited: it has lost its checksum; copy it or make it again");
  return static_cast<int>(version);
}

void find_waveforms(const Parts& parts, Index& index) {
  const hdf5::Handle tensor = parts.dataset(waveforms_name);
  const hdf5::Extents shape = hdf5::extents_of(tensor);
  if (shape.size() != 4 || std::ranges::min(shape) == 0) refuse_part(waveforms_name);
  std::tie(index.files, index.bins, index.channels, index.samples) =
      std::tuple(shape[0], shape[1], shape[2], shape[3]);
  check_size(index.bins, index.channels, index.samples);
  const hdf5::Handle type(H5Dget_type(*tensor));
  index.is_float32 = H5Tequal(*type, H5T_IEEE_F32LE) > 0;
  const std::size_t sample_bytes = index.is_float32 ? sizeof(float) : sizeof(double);
  const haddr_t offset = H5Dget_offset(*tensor);
  if ((!index.is_float32 && H5Tequal(*type, H5T_IEEE_F64LE) <= 0) || offset == HADDR_UNDEF ||
      offset % sample_bytes != 0) {
    refuse_data(
        "its waveforms are not plain, aligned float64 or float32; store them without chunks or "
        "compression");
  }
  index.waveforms = parts.range_of(waveforms_name, shape, sample_bytes);
}

Index parse_index(const std::filesystem::path& path, std::size_t file_bytes, bool has_seal) {
  const Parts parts(path, file_bytes);
  Index index;
  index.version = version_of(parts, has_seal);
  find_waveforms(parts, index);
  index.rate_hz = parts.attribute(rate_name);
  index.start_ms = parts.attribute(start_name);
  if (index.version > 1) {
    index.checksums = parts.range_of(checksums_name, {index.files, index.bins, index.channels},
                                     sizeof(std::uint32_t));
    const hdf5::Extents shape = hdf5::extents_of(parts.dataset(Index::positions_name));
    index.montages = shape.empty() ? 0 : shape.front();
  }
  index.for_each_dataset([&](const char* name, auto& values, const Index::Shape& shape) {
    parts.read(name, {shape.begin(), shape.end()}, values);
  });

  const auto require_below = [](const char* name, const std::vector<int>& values, std::size_t end) {
    if (std::ranges::any_of(
            values, [=](int value) { return value < 0 || std::cmp_greater_equal(value, end); }))
      refuse_part(name);
  };
  require_below("channel_kinds", index.channel_kinds, static_cast<int>(Channel::Kind::trigger) + 1);
  require_below("counts_per_10_uv", index.counts_per_10_uv, SIZE_MAX);
  require_below("montage_of_file", index.montage_of_file, index.montages);
  return index;
}

// From its path and its size.
const os::ChildWork parse_unsealed("parse unsealed pack", [](const os::ChildInput& input) {
  std::ostringstream bytes;
  cereal::BinaryOutputArchive{bytes}(
      parse_index(path_of(input.words[0]), std::stoull(input.words[1]), false));
  return std::move(bytes).str();
});

}  // namespace

Index read_index(const std::filesystem::path& path, std::string_view file) {
  if (is_sealed(file)) {
    const auto lock = hdf5::lock_library();
    return parse_index(path, file.size(), true);
  }
  // The index of a million people takes about a second.
  const Buffer<char> sent = hdf5::read_apart(
      parse_unsealed, {{utf8(path), std::to_string(file.size())}}, std::chrono::seconds(10));
  std::istringstream bytes(std::string(sent.begin(), sent.end()));
  Index index;
  cereal::BinaryInputArchive{bytes}(index);
  return index;
}

}  // namespace erpmeter::io::pack
