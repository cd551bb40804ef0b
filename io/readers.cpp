#include "io/readers.hpp"

#include "engine/labels/folded.hpp"
#include "engine/support/errors.hpp"
#include "io/eeglab/dataset_reader.hpp"
#include "io/erpss/average_file.hpp"
#include "io/files/file.hpp"

namespace erpmeter::io {
namespace {

[[noreturn]] void refuse_format(std::string_view bytes) {
  if (bytes.empty()) refuse_data("the file is empty; copy or save it again");
  if (mat::is_version_7_3(bytes)) {
    refuse_data("this is a MAT 7.3 file, which erpmeter does not read; save it in MATLAB with -v7");
  }
  if (bytes.starts_with("MATLAB")) mat::refuse_damaged("its header is incomplete");
  refuse_data(
      "this is not an ERPset; give ERPLAB's .erp or .mat files, EEGLAB's .set files, or a text "
      "file of their paths "
      "after --list");
}

}  // namespace

Input read_input(const std::filesystem::path& path, Detail detail) {
  Buffer<char> bytes = File::open_for_reading(path).read_to_end();
  const std::string_view contents(bytes.data(), bytes.size());
  if (!mat::is_level_5(contents) && ErpssFile::recognises(contents, contents.size())) {
    Erpset erpset = read_erpss_erpset(std::move(bytes));
    erpset.path = path;
    erpset.name = path.stem().string();
    return erpset;
  }
  if (!mat::is_level_5(contents)) refuse_format(contents);
  const auto file = std::make_shared<const mat::Reader>(std::move(bytes));
  if (!holds_erpset(*file) && holds_dataset(*file)) return read_eeglab_dataset(file, path, detail);
  Erpset erpset = read_erplab_erpset(*file, detail);
  erpset.path = path;
  return erpset;
}

bool is_study_file(const std::filesystem::path& path) {
  const std::string name = folded(path.filename().string());
  // macOS leaves a "._" twin of each file on shared drives.
  if (name.starts_with("._")) return false;
  if (!name.ends_with(".mat")) return name.ends_with(".erp");
  try {
    return holds_erpset(mat::Reader(File::open_for_reading(path).read_to_end()));
  } catch (const DataError&) {
    return true;
  }
}

bool is_epoched_file(const std::filesystem::path& path) {
  const std::string name = folded(path.filename().string());
  return !name.starts_with("._") && name.ends_with(".set");
}

}  // namespace erpmeter::io
