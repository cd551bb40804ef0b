#include "io/hdf5/mat_7_3.hpp"

#include <algorithm>
#include <array>
#include <cstring>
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

struct Wanted {
  bool events = true;
  bool samples = true;
  std::span<const std::string> only{};
};

class Translator {
 public:
  // References can repeat, so the work is bounded by what a file of this size could really hold.
  Translator(std::size_t file_bytes, Wanted wanted)
      : elements_left_(file_bytes * most_deflate_ratio),
        objects_left_(file_bytes),
        wanted_(wanted) {}

  [[nodiscard]] bool is_wanted(std::string_view name) const {
    return std::ranges::count(unused_fields, name) == 0 &&
           (wanted_.events || name != "eventinfo") &&
           (wanted_.only.empty() || std::ranges::count(wanted_.only, name) > 0);
  }

  mat::Encoded translate_member(std::string_view name, const Handle& member, int depth) {
    const bool is_left_empty = !wanted_.samples && name == "data" && class_of(member) != "char";
    return is_left_empty ? mat::nothing() : translate(member, depth);
  }

 private:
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
        records.front().push_back({name, translate_member(name, member, depth + 1)});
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
  Wanted wanted_;
};

Handle open_image(std::string_view file) {
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_fapl_core(*access, 1, false));
  checked(H5Pset_file_image(*access, const_cast<char*>(file.data()), file.size()));
  // An image needs a name that no real file has.
  return Handle(H5Fopen(utf8(os::null_device() / "image").c_str(), H5F_ACC_RDONLY, *access));
}

Handle open_in_place(const std::string& path) {
  return Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, *hdf5::access_without_locks()));
}

std::string translated(const Handle& root, Translator translator) {
  mat::Fields variables;
  for (const std::string& name : members_of(root)) {
    if (!translator.is_wanted(name)) continue;
    const Handle variable(H5Oopen(*root, name.c_str(), H5P_DEFAULT));
    variables.push_back({name, translator.translate_member(name, variable, 0)});
  }
  return mat::plain_file(variables);
}

// Some twenty times what the slowest files take, those of tiny structs.
std::chrono::seconds cpu_time_for(std::size_t file_bytes) {
  return std::chrono::seconds(5 + file_bytes / 200'000);
}

// In slabs of whole chunks, so that each is inflated once.
void copy_as_floats(const Handle& matrix, const Handle& creation, const os::File& copy) {
  constexpr hsize_t usual_values = hsize_t{1} << 20;
  constexpr hsize_t most_slab_values = hsize_t{1} << 24;
  const hdf5::Extents extents = hdf5::extents_of(matrix);
  if (extents.size() != 2) hdf5::refuse_damaged();
  std::array<hsize_t, 2> chunk{1, 1};
  if (H5Pget_layout(*creation) == H5D_CHUNKED) checked(H5Pget_chunk(*creation, 2, chunk.data()));
  const hsize_t rows = std::min((usual_values / extents[1] / chunk[0] + 1) * chunk[0],
                                most_slab_values / extents[1] + 1);
  const Handle stored(H5Dget_space(*matrix));
  std::string slab;
  for (std::array<hsize_t, 2> corner{}; corner[0] < extents[0]; corner[0] += rows) {
    const std::array size{std::min(rows, extents[0] - corner[0]), extents[1]};
    slab.resize(size[0] * size[1] * sizeof(float));
    checked(
        H5Sselect_hyperslab(*stored, H5S_SELECT_SET, corner.data(), nullptr, size.data(), nullptr));
    checked(H5Dread(*matrix, H5T_IEEE_F32LE, *Handle(H5Screate_simple(2, size.data(), nullptr)),
                    *stored, H5P_DEFAULT, slab.data()));
    copy.write(slab);
  }
}

// From its bytes, with event lists if there is a word.
const os::ChildWork translate_all("translate all", [](const os::ChildInput& input) {
  return translated(open_image(input.bytes),
                    {input.bytes.size(), {.events = !input.words.empty()}});
});

// From its path, its size, and any names that alone are wanted.
const os::ChildWork translate_outline("translate outline", [](const os::ChildInput& input) {
  const Wanted wanted{.samples = false, .only = std::span(input.words).subspan(2)};
  return translated(open_in_place(input.words[0]), {std::stoull(input.words[1]), wanted});
});

constexpr std::size_t in_copy = SIZE_MAX;

std::size_t offset_of_floats(const Handle& matrix, const std::string& path_of_copy) {
  hdf5::require_storage(matrix);
  const Handle creation(H5Dget_create_plist(*matrix));
  if (H5Pget_layout(*creation) == H5D_CONTIGUOUS &&
      H5Tequal(*Handle(H5Dget_type(*matrix)), H5T_IEEE_F32LE) > 0) {
    const haddr_t offset = H5Dget_offset(*matrix);
    if (offset == HADDR_UNDEF) hdf5::refuse_damaged();
    return offset;
  }
  copy_as_floats(matrix, creation, os::File::open_stream(path_of(path_of_copy), ""));
  return in_copy;
}

// From its path and that of the copy: their dimensions, and last their offset.
const os::ChildWork locate_samples("locate samples", [](const os::ChildInput& input) {
  const Handle root = open_in_place(input.words[0]);
  const char* name = H5Lexists(*root, "EEG", H5P_DEFAULT) > 0 ? "EEG/data" : "data";
  const Handle matrix(H5Dopen2(*root, name, H5P_DEFAULT));
  mat::Dimensions numbers =
      has_attribute(matrix, "MATLAB_empty") ? mat::Dimensions{0, 0} : dimensions_of(matrix);
  const bool is_matrix = numbers.size() == 2 && numbers[0] > 0 && numbers[1] > 0;
  numbers.push_back(is_matrix ? offset_of_floats(matrix, input.words[1]) : in_copy);
  return std::string(reinterpret_cast<const char*>(numbers.data()),
                     numbers.size() * sizeof(std::size_t));
});

}  // namespace

Buffer<char> as_level_5(std::string_view file, bool keeps_events) {
  os::ChildInput input{{}, file};
  if (keeps_events) input.words = {"events"};
  return hdf5::read_apart(translate_all, input, cpu_time_for(file.size()));
}

Buffer<char> as_level_5_without_samples(const os::File& file,
                                        std::span<const std::string_view> only) {
  os::ChildInput input{{file.descriptor_path(), std::to_string(file.size())}};
  for (const std::string_view name : only) input.words.emplace_back(name);
  return hdf5::read_apart(translate_outline, input, cpu_time_for(file.size()));
}

FloatMatrix find_samples(const os::File& file,
                         const std::function<void(const std::vector<std::size_t>&)>& check) {
  os::File copy = os::File::temporary();
  const Buffer<char> sent =
      hdf5::read_apart(locate_samples, {{file.descriptor_path(), copy.descriptor_path()}},
                       cpu_time_for(file.size()));
  mat::Dimensions dimensions(sent.size() / sizeof(std::size_t) - 1);
  std::memcpy(dimensions.data(), sent.data(), dimensions.size() * sizeof(std::size_t));
  check(dimensions);
  const auto offset = mat::load<std::size_t>(&sent[sent.size() - sizeof(std::size_t)]);
  if (dimensions.size() != 2 || (offset != in_copy && offset > file.size())) hdf5::refuse_damaged();
  if (offset == in_copy) return {std::move(copy)};
  return {std::nullopt, offset};
}

}  // namespace erpmeter::io
