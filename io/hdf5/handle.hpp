// HDF5's identifiers, closed when they go out of scope.
#pragma once

#include <hdf5.h>

#include <mutex>
#include <utility>
#include <vector>

#include "base/errors.hpp"

namespace erpmeter::io::hdf5 {

[[noreturn]] inline void refuse_damaged() {
  refuse_data("its HDF5 structure is damaged or incomplete; copy or save it again");
}

template <class Result>
Result checked(Result result) {
  if (result < 0) refuse_damaged();
  return result;
}

class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&&) = delete;
  ~Handle() {
    if (id_ != H5I_INVALID_HID) H5Idec_ref(id_);
  }

  [[nodiscard]] hid_t operator*() const { return id_; }

 private:
  hid_t id_;
};

using Extents = std::vector<hsize_t>;

inline Extents extents_of(const Handle& dataset) {
  Extents extents(H5S_MAX_RANK);
  extents.resize(
      checked(H5Sget_simple_extent_dims(*Handle(H5Dget_space(*dataset)), extents.data(), nullptr)));
  return extents;
}

// Cluster file systems often have no locks, and no file is changed while it is read.
inline Handle access_without_locks() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_file_locking(*access, false, true));
  return access;
}

// Not every build of the library is safe for threads. This also stops it printing its own errors.
inline std::unique_lock<std::mutex> lock_library() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  // Its clean-up at exit crashes on a file that could not be closed, as on a full disk.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

}  // namespace erpmeter::io::hdf5
