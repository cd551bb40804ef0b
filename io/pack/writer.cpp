// The tensor streams into the output before the number of files is known. HDF5 then lays out the
// same file as a draft, with a hole for the tensor, and what it puts around the hole is copied.
// So the output is as safe from faults as any other.
#include "io/pack/writer.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/os/path.hpp"
#include "engine/data/choices.hpp"
#include "io/hdf5/handle.hpp"
#include "io/pack/layout.hpp"
#include "io/pack/seal.hpp"

namespace erpmeter::io::pack {
namespace {

using hdf5::checked;
using hdf5::Extents;
using hdf5::Handle;

static_assert(std::endian::native == std::endian::little);
constexpr std::size_t tensor_offset = 4096;

Handle create_dataset(const Handle& file, const char* name, hid_t type, const Extents& extents) {
  const Handle options(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_alloc_time(*options, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(*options, H5D_FILL_TIME_NEVER));
  // The same study then gives the same bytes.
  checked(H5Pset_obj_track_times(*options, false));
  const Handle space(H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr));
  return Handle(H5Dcreate2(*file, name, type, *space, H5P_DEFAULT, *options, H5P_DEFAULT));
}

// Returns where they lie.
ByteRange write_values(const Handle& file, const char* name, hid_t type, const Extents& extents,
                       const void* values) {
  const Handle dataset = create_dataset(file, name, type, extents);
  if (values != nullptr) checked(H5Dwrite(*dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
  const std::size_t start = H5Dget_offset(*dataset);
  return {start, start + H5Dget_storage_size(*dataset)};
}

template <class T>
void write_dataset(const Handle& file, const char* name, const Extents& extents,
                   const std::vector<T>& numbers) {
  write_values(file, name, std::is_same_v<T, int> ? H5T_NATIVE_INT : H5T_NATIVE_DOUBLE, extents,
               numbers.data());
}

void write_dataset(const Handle& file, const char* name, const Extents& extents,
                   const std::vector<std::string>& texts) {
  const std::size_t width = std::ranges::max(texts, {}, &std::string::size).size() + 1;
  std::string padded;
  for (const std::string& text : texts) padded.append(text).append(width - text.size(), '\0');
  const Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(*type, width));
  checked(H5Tset_cset(*type, H5T_CSET_UTF8));
  write_values(file, name, *type, extents, padded.data());
}

void write_attribute(const Handle& file, const char* name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  checked(H5Awrite(*Handle(H5Acreate2(*file, name, type, *space, H5P_DEFAULT, H5P_DEFAULT)), type,
                   value));
}

void lay_out(const Handle& file, Index& index, const Buffer<engine::Checksum>& checksums) {
  index.waveforms =
      write_values(file, waveforms_name, index.is_float32 ? H5T_IEEE_F32LE : H5T_IEEE_F64LE,
                   {index.files, index.bins, index.channels, index.samples}, nullptr);
  if (index.waveforms.start != tensor_offset)
    throw Error("this version of HDF5 does not align a pack's waveforms; build with version 1.10");
  index.checksums = write_values(file, checksums_name, H5T_STD_U32LE,
                                 {index.files, index.bins, index.channels}, checksums.data());
  write_attribute(file, version_name, H5T_NATIVE_INT, &index.version);
  write_attribute(file, rate_name, H5T_NATIVE_DOUBLE, &index.rate_hz);
  write_attribute(file, start_name, H5T_NATIVE_DOUBLE, &index.start_ms);
  index.for_each_dataset([&](const char* name, const auto& values, const Index::Shape& shape) {
    write_dataset(file, name, {shape.begin(), shape.end()}, values);
  });
}

os::File draft_of(Index& index, const Buffer<engine::Checksum>& checksums) {
  const auto lock = hdf5::lock_library();
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  checked(H5Pset_obj_track_times(*creation, false));
  const Handle access = hdf5::access_without_locks();
  // The first block of metadata then ends where the tensor is to start.
  checked(H5Pset_meta_block_size(*access, tensor_offset));
  // A full disk must show in writing. If it shows in closing a dataset, HDF5 2 crashes later.
  checked(H5Pset_sieve_buf_size(*access, 0));
  // Windows cannot remove the name while HDF5 has the file open.
  std::optional<os::TemporaryName> name;
  std::optional<Handle> file;
  try {
    name.emplace(os::scratch_folder(), [&](const std::filesystem::path& path) {
      file.emplace(H5Fcreate(utf8(path).c_str(), H5F_ACC_EXCL, *creation, *access));
    });
    // The tensor's place stays empty.
    os::allow_holes(name->path());
    lay_out(*file, index, checksums);
    checked(H5Fflush(**file, H5F_SCOPE_LOCAL));
    return os::File::open_for_reading(name->path());
  } catch (const DataError&) {
    os::refuse_scratch();
  }
}

void describe_study(const Erpset& first, Index& index) {
  index.bins = first.bins.size();
  index.channels = first.channels.size();
  index.samples = first.axis.times_ms.size();
  index.times_ms = first.axis.times_ms;
  index.rate_hz = first.axis.rate_hz;
  index.start_ms = first.axis.start_ms;
  index.datatype = {first.datatype};
  index.bin_labels = engine::labels_of(first.bins);
  index.channel_labels = engine::labels_of(first.channels);
  for (const Channel& channel : first.channels) {
    index.channel_units.push_back(channel.unit);
    index.channel_kinds.push_back(static_cast<int>(channel.kind));
  }
}

void describe_member(const Erpset& erpset, Index& index) {
  ++index.files;
  index.sources.push_back(utf8(erpset.path));
  index.names.push_back(erpset.name);
  index.is_grand_average.push_back(erpset.is_grand_average ? 1 : 0);
  for (const Bin& bin : erpset.bins) {
    index.accepted.push_back(bin.accepted_trials);
    index.rejected.push_back(bin.rejected_trials);
    index.invalid.push_back(bin.invalid_trials);
    index.flagged.insert(index.flagged.end(), bin.flagged_trials.begin(), bin.flagged_trials.end());
    index.counts_per_10_uv.push_back(bin.counts_per_10_uv);
  }
}

}  // namespace

Writer::Writer(OutputFile& file, bool is_float32) : file_(file) {
  if (file_.target().empty())
    refuse_usage("{}: a pack cannot go to a pipe or device; name an ordinary file", file_.name());
  index_.version = format_version;
  index_.is_float32 = is_float32;
  write(std::string(tensor_offset, '\0'));
}

void Writer::add(const Erpset& erpset) {
  if (index_.files == 0) describe_study(erpset, index_);
  describe_member(erpset, index_);
  add_montage(erpset.channels);
  index_.is_float32 ? add_samples(std::as_bytes(std::span<const float>(
                          Buffer<float>(erpset.samples.begin(), erpset.samples.end()))))
                    : add_samples(std::as_bytes(std::span(erpset.samples)));
}

// Most studies give everyone the same locations, which are then stored once.
void Writer::add_montage(const std::vector<Channel>& channels) {
  std::vector<double> positions;
  for (const Channel& channel : channels) {
    const auto [x, y, z] = channel.position.value_or(Position{NAN, NAN, NAN});
    positions.insert(positions.end(), {x, y, z});
  }
  const auto [montage, is_new] = montages_.try_emplace(
      {reinterpret_cast<const char*>(positions.data()), positions.size() * sizeof(double)},
      static_cast<int>(montages_.size()));
  if (is_new) index_.positions.insert(index_.positions.end(), positions.begin(), positions.end());
  index_.montage_of_file.push_back(montage->second);
  index_.montages = montages_.size();
}

void Writer::add_samples(std::span<const std::byte> bytes) {
  const std::size_t waveforms = index_.bins * index_.channels;
  checksums_.resize(checksums_.size() + waveforms);
  engine::compute_checksums(bytes, std::span(checksums_).last(waveforms));
  write({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

// Linux can keep aligned pieces of this size as huge pages, which are far quicker to map.
void Writer::write(std::string_view bytes) {
  constexpr std::size_t piece = std::size_t{2} << 20;
  const std::size_t whole_pieces = (pending_ += bytes).size() / piece * piece;
  file_.write(std::string_view(pending_).substr(0, whole_pieces));
  pending_.erase(0, whole_pieces);
}

void Writer::finish() {
  const os::File draft = draft_of(index_, checksums_);
  const std::shared_ptr<const void> mapping = draft.map_for_reading();
  const std::string_view bytes(static_cast<const char*>(mapping.get()), draft.size());
  file_.write(pending_);
  file_.write(bytes.substr(index_.waveforms.end));
  file_.write(seal_for(bytes, index_));
  file_.write_at(0, bytes.substr(0, tensor_offset));
}

}  // namespace erpmeter::io::pack
