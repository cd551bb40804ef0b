#include "io/hdf5/mat_7_3.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "io/files/inflate.hpp"
#include "io/hdf5/guards.hpp"
#include "io/mat/writer.hpp"

namespace erpmeter::io {
namespace {

using hdf5::checked;
using hdf5::Handle;

constexpr int deepest_nesting = 32;
constexpr std::size_t most_elements = std::size_t{1} << 29;
constexpr auto unused_fields = std::to_array<std::string_view>(
    {"#refs#", "#subsystem#", "cfg", "etc", "urevent", "icaact", "dipfit", "ALLERP", "ALLEEG"});

bool has_attribute(const Handle& object, const char* name) { return H5Aexists(*object, name) > 0; }

std::string class_of(const Handle& object) {
  if (!has_attribute(object, "MATLAB_class")) return "";
  const Handle attribute(H5Aopen(*object, "MATLAB_class", H5P_DEFAULT));
  const Handle type(H5Aget_type(*attribute));
  if (H5Tget_class(*type) != H5T_STRING || H5Tis_variable_str(*type) != 0) return "";
  std::string name(H5Aget_storage_size(*attribute), '\0');
  checked(H5Aread(*attribute, *type, name.data()));
  return name.substr(0, name.find('\0'));
}

std::vector<std::string> members_of(const Handle& group) {
  std::vector<std::string> names;
  const auto add = [](hid_t /*group*/, const char* name, const H5L_info_t* link, void* list) {
    if (link->type == H5L_TYPE_HARD)
      static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  checked(H5Literate(*group, H5_INDEX_NAME, H5_ITER_INC, nullptr, +add, &names));
  return names;
}

// In MATLAB's order, which is the reverse of HDF5's.
mat::Dimensions dimensions_of(const Handle& dataset) {
  const hdf5::Extents extents = hdf5::extents_of(dataset);
  mat::Dimensions dimensions(extents.rbegin(), extents.rend());
  dimensions.resize(std::max<std::size_t>(extents.size(), 2), 1);
  return dimensions;
}

class Translator {
 public:
  // References can repeat, so the work is bounded by what a file of this size could really hold.
  Translator(std::size_t file_bytes, bool keeps_events)
      : elements_left_(file_bytes * most_deflate_ratio),
        objects_left_(file_bytes),
        keeps_events_(keeps_events) {}

  [[nodiscard]] bool is_wanted(std::string_view name) const {
    return std::ranges::count(unused_fields, name) == 0 && (keeps_events_ || name != "eventinfo");
  }

  mat::Encoded translate(const Handle& object, int depth) {
    if (depth > deepest_nesting || objects_left_-- == 0)
      refuse_data("its variables are nested more than {} deep, or in a circle; save it with -v7",
                  deepest_nesting);
    if (H5Iget_type(*object) == H5I_GROUP)
      return class_of(object) == "struct" ? structs_of(object, depth) : mat::nothing();
    if (H5Iget_type(*object) != H5I_DATASET || has_attribute(object, "MATLAB_empty"))
      return mat::nothing();
    const mat::Dimensions dimensions = dimensions_of(object);
    const Handle type(H5Dget_type(*object));
    if (H5Tget_class(*type) == H5T_REFERENCE)
      return mat::cells(dimensions, referents_of(object, depth));
    if (H5Tget_class(*type) != H5T_INTEGER && H5Tget_class(*type) != H5T_FLOAT)
      return mat::nothing();
    const std::string name = class_of(object);
    if (name == "char")
      return mat::characters(dimensions, read<char16_t>(object, H5T_NATIVE_UINT16));
    if (name == "single") return mat::singles(dimensions, read<float>(object, H5T_NATIVE_FLOAT));
    // The numbers of objects such as strings only say where to find them.
    if (has_attribute(object, "MATLAB_object_decode")) return mat::nothing();
    return mat::numbers(dimensions, read<double>(object, H5T_NATIVE_DOUBLE));
  }

 private:
  template <class T>
  std::vector<T> read(const Handle& dataset, hid_t type) {
    std::size_t count = 1;
    for (const std::size_t extent : dimensions_of(dataset)) {
      if (__builtin_mul_overflow(count, extent, &count) ||
          count > std::min(elements_left_, most_elements))
        refuse_data(
            "an array claims more than the file could hold, or more than 2 GiB; save a smaller "
            "one");
    }
    elements_left_ -= count;
    hdf5::require_storage(dataset);
    std::vector<T> values(count);
    if (count > 0) checked(H5Dread(*dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
    return values;
  }

  std::vector<mat::Encoded> referents_of(const Handle& dataset, int depth) {
    std::vector<mat::Encoded> items;
    for (const hobj_ref_t reference : read<hobj_ref_t>(dataset, H5T_STD_REF_OBJ))
      items.push_back(translate(
          Handle(H5Rdereference2(*dataset, H5P_DEFAULT, H5R_OBJECT, &reference)), depth + 1));
    return items;
  }

  // In an array of structs, each field is a list of references that has no class of its own.
  mat::Encoded structs_of(const Handle& group, int depth) {
    std::vector<mat::Fields> records(1);
    for (const std::string& name : members_of(group)) {
      if (!is_wanted(name)) continue;
      const Handle member(H5Oopen(*group, name.c_str(), H5P_DEFAULT));
      const bool is_list = H5Iget_type(*member) == H5I_DATASET && class_of(member).empty() &&
                           H5Tget_class(*Handle(H5Dget_type(*member))) == H5T_REFERENCE;
      if (!is_list) {
        records.front().push_back({name, translate(member, depth + 1)});
        continue;
      }
      std::vector<mat::Encoded> values = referents_of(member, depth);
      records.resize(std::max(records.size(), values.size()));
      for (std::size_t i = 0; i < values.size(); ++i)
        records[i].push_back({name, std::move(values[i])});
    }
    return mat::structs(records);
  }

  std::size_t elements_left_;
  std::size_t objects_left_;
  bool keeps_events_;
};

std::string translated(std::string_view file, bool keeps_events) {
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_fapl_core(*access, 1, false));
  checked(H5Pset_file_image(*access, const_cast<char*>(file.data()), file.size()));
  // An image needs a name that no real file has.
  const Handle root(H5Fopen(utf8(os::null_device() / "image").c_str(), H5F_ACC_RDONLY, *access));
  Translator translator(file.size(), keeps_events);
  mat::Fields variables;
  for (const std::string& name : members_of(root)) {
    if (translator.is_wanted(name))
      variables.push_back(
          {name, translator.translate(Handle(H5Oopen(*root, name.c_str(), H5P_DEFAULT)), 0)});
  }
  return mat::plain_file(variables);
}

}  // namespace

Buffer<char> as_level_5(std::string_view file, bool keeps_events) {
  // Some twenty times what the slowest files take, those of tiny structs.
  const std::chrono::seconds cpu_time(5 + file.size() / 200'000);
  return hdf5::read_apart([&] { return translated(file, keeps_events); }, cpu_time);
}

}  // namespace erpmeter::io
