// The tensor streams into the output before the number of files is known. HDF5 then lays out the
// same file as a draft, with a hole for the tensor, and what it puts around the hole is copied.
// So the output is as safe from faults as any other.
#include "io/pack/writer.hpp"

#include <algorithm>
#include <bit>

#include "base/os/path.hpp"
#include "engine/data/choices.hpp"
#include "io/hdf5/handle.hpp"
#include "io/pack/layout.hpp"

namespace erpmeter::io::pack {
namespace {

using hdf5::checked;
using hdf5::Extents;
using hdf5::Handle;

static_assert(std::endian::native == std::endian::little);
constexpr std::size_t tensor_offset = 4096;

template <class T>
std::string_view bytes_of(const Buffer<T>& samples) {
  return {reinterpret_cast<const char*>(samples.data()), samples.size() * sizeof(T)};
}

Handle create_dataset(const Handle& file, const char* name, hid_t type, const Extents& extents) {
  const Handle options(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_alloc_time(*options, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(*options, H5D_FILL_TIME_NEVER));
  // The same study then gives the same bytes.
  checked(H5Pset_obj_track_times(*options, false));
  const Handle space(H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr));
  return Handle(H5Dcreate2(*file, name, type, *space, H5P_DEFAULT, *options, H5P_DEFAULT));
}

void write_values(const Handle& file, const char* name, hid_t type, const Extents& extents,
                  const void* values) {
  checked(H5Dwrite(*create_dataset(file, name, type, extents), type, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                   values));
}

void write_texts(const Handle& file, const char* name, const std::vector<std::string>& texts) {
  const std::size_t width = std::ranges::max(texts, {}, &std::string::size).size() + 1;
  std::string padded;
  for (const std::string& text : texts) padded.append(text).append(width - text.size(), '\0');
  const Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(*type, width));
  checked(H5Tset_cset(*type, H5T_CSET_UTF8));
  write_values(file, name, *type, {texts.size()}, padded.data());
}

void write_attribute(const Handle& file, const char* name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  checked(H5Awrite(*Handle(H5Acreate2(*file, name, type, *space, H5P_DEFAULT, H5P_DEFAULT)), type,
                   value));
}

void lay_out(const Handle& file, const Index& index) {
  const Erpset& pattern = index.pattern;
  const Extents per_bin{index.files(), pattern.bins.size()};
  const Handle tensor = create_dataset(
      file, waveforms_name, index.is_float32 ? H5T_IEEE_F32LE : H5T_IEEE_F64LE,
      {per_bin[0], per_bin[1], pattern.channels.size(), pattern.axis.times_ms.size()});
  if (H5Dget_offset(*tensor) != tensor_offset)
    throw Error("this version of HDF5 does not align a pack's waveforms; build with version 1.10");

  write_attribute(file, version_name, H5T_NATIVE_INT, &format_version);
  write_attribute(file, rate_name, H5T_NATIVE_DOUBLE, &pattern.axis.rate_hz);
  write_attribute(file, start_name, H5T_NATIVE_DOUBLE, &pattern.axis.start_ms);
  write_values(file, times_name, H5T_NATIVE_DOUBLE, {pattern.axis.times_ms.size()},
               pattern.axis.times_ms.data());
  std::vector<std::string> units;
  std::vector<int> kinds;
  for (const Channel& channel : pattern.channels) {
    units.push_back(channel.unit);
    kinds.push_back(static_cast<int>(channel.kind));
  }
  write_texts(file, datatype_name, {pattern.datatype});
  write_texts(file, bin_labels_name, engine::labels_of(pattern.bins));
  write_texts(file, channel_labels_name, engine::labels_of(pattern.channels));
  write_texts(file, channel_units_name, units);
  write_values(file, channel_kinds_name, H5T_NATIVE_INT, {kinds.size()}, kinds.data());
  write_texts(file, sources_name, index.sources);
  write_texts(file, erpsets_name, index.names);
  write_values(file, accepted_name, H5T_NATIVE_DOUBLE, per_bin, index.accepted.data());
  write_values(file, rejected_name, H5T_NATIVE_DOUBLE, per_bin, index.rejected.data());
  write_values(file, invalid_name, H5T_NATIVE_DOUBLE, per_bin, index.invalid.data());
  write_values(file, flagged_name, H5T_NATIVE_DOUBLE, {per_bin[0], per_bin[1], flags_per_bin},
               index.flagged.data());
  write_values(file, calibration_name, H5T_NATIVE_INT, per_bin, index.counts_per_10_uv.data());
}

os::File draft_of(const Index& index) {
  const auto lock = hdf5::lock_library();
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  checked(H5Pset_obj_track_times(*creation, false));
  const Handle access = hdf5::access_without_locks();
  // The first block of metadata then ends where the tensor is to start.
  checked(H5Pset_meta_block_size(*access, tensor_offset));
  std::optional<Handle> file;
  std::optional<os::File> draft;
  try {
    const os::TemporaryName name(os::scratch_folder(), [&](const std::filesystem::path& path) {
      file.emplace(H5Fcreate(utf8(path).c_str(), H5F_ACC_EXCL, *creation, *access));
      draft.emplace(os::File::open_for_reading(path));
    });
    lay_out(*file, index);
    checked(H5Fflush(**file, H5F_SCOPE_LOCAL));
  } catch (const DataError&) {
    os::refuse_scratch();
  }
  return std::move(*draft);
}

std::string part_of(const os::File& draft, std::size_t start, std::size_t end) {
  std::string bytes(end - start, '\0');
  if (!draft.read_at(start, bytes)) os::refuse_scratch();
  return bytes;
}

}  // namespace

Writer::Writer(OutputFile& file, bool is_float32) : file_(file) {
  if (file_.target().empty())
    refuse_usage("{}: a pack cannot go to a pipe or device; name an ordinary file", file_.name());
  index_.is_float32 = is_float32;
  write(std::string(tensor_offset, '\0'));
}

void Writer::add(const Erpset& erpset) {
  if (index_.files() == 0) index_.pattern = erpset;
  index_.add(erpset);
  if (!index_.is_float32) return write(bytes_of(erpset.samples));
  write(bytes_of(Buffer<float>(erpset.samples.begin(), erpset.samples.end())));
}

// Linux can keep aligned pieces of this size as huge pages, which are far quicker to map.
void Writer::write(std::string_view bytes) {
  constexpr std::size_t piece = std::size_t{2} << 20;
  const std::size_t whole_pieces = (pending_ += bytes).size() / piece * piece;
  file_.write(std::string_view(pending_).substr(0, whole_pieces));
  pending_.erase(0, whole_pieces);
}

void Writer::finish() {
  const os::File draft = draft_of(index_);
  file_.write(pending_);
  file_.write(
      part_of(draft, tensor_offset + index_.files() * index_.bytes_per_file(), draft.size()));
  file_.write_at(0, part_of(draft, 0, tensor_offset));
}

}  // namespace erpmeter::io::pack
