#include "io/hdf5/guards.hpp"

namespace erpmeter::io::hdf5 {
namespace {

bool is_filtered(const Handle& dataset, const Extents& corner, std::size_t stored_bytes) {
  std::string stored(stored_bytes, '\0');
  std::uint32_t skipped = 0;
#if H5_VERSION_GE(2, 0, 0)
  const herr_t result =
      H5Dread_chunk(*dataset, H5P_DEFAULT, corner.data(), &skipped, stored.data(), &stored_bytes);
#else
  const herr_t result =
      H5Dread_chunk(*dataset, H5P_DEFAULT, corner.data(), &skipped, stored.data());
#endif
  return result >= 0 && skipped == 0;
}

// A chunk that is marked as not compressed, but is short, would be read beyond its end.
bool has_chunk(const Handle& dataset, const Extents& corner, std::size_t plain_bytes) {
  hsize_t bytes = 0;
  if (H5Dget_chunk_storage_size(*dataset, corner.data(), &bytes) < 0 || bytes == 0) return false;
  if (bytes >= plain_bytes) return true;
  return H5Pget_nfilters(*Handle(H5Dget_create_plist(*dataset))) > 0 &&
         is_filtered(dataset, corner, bytes);
}

bool has_every_chunk(const Handle& dataset, const Handle& creation, std::size_t item_bytes) {
  const Extents extents = extents_of(dataset);
  Extents chunk(extents.size());
  if (H5Pget_chunk(*creation, static_cast<int>(chunk.size()), chunk.data()) != std::ssize(chunk))
    return false;
  std::size_t chunk_bytes = item_bytes;
  for (const hsize_t extent : chunk) chunk_bytes *= extent;
  for (Extents corner(extents.size());
       chunk_bytes > 0 && has_chunk(dataset, corner, chunk_bytes);) {
    std::size_t axis = 0;
    for (; axis < corner.size() && (corner[axis] += chunk[axis]) >= extents[axis]; ++axis)
      corner[axis] = 0;
    if (axis == corner.size()) return true;
  }
  return false;
}

}  // namespace

Buffer<char> read_apart(const os::ChildWork& work, const os::ChildInput& input,
                        std::chrono::seconds cpu_time) {
  std::optional<Buffer<char>> result = work.result(input, cpu_time, lock_library());
  if (!result) refuse_damaged();
  return std::move(*result);
}

void require_storage(const Handle& dataset) {
  const hssize_t count = checked(H5Sget_simple_extent_npoints(*Handle(H5Dget_space(*dataset))));
  const std::size_t item_bytes = H5Tget_size(*Handle(H5Dget_type(*dataset)));
  const Handle creation(H5Dget_create_plist(*dataset));
  const bool is_stored =
      count == 0 || (H5Pget_layout(*creation) == H5D_CHUNKED
                         ? has_every_chunk(dataset, creation, item_bytes)
                         : H5Pget_external_count(*creation) == 0 &&
                               H5Dget_storage_size(*dataset) == count * item_bytes);
  if (!is_stored)
    refuse_data(
        "it is damaged: part of an array is missing from its HDF5 structure; copy or save it "
        "again");
}

}  // namespace erpmeter::io::hdf5
