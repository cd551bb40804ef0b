// The inputs of a run, one for each person: files, the members of packs, and arrays.
#pragma once

#include <deque>
#include <filesystem>
#include <vector>

#include "commands/job/inputs.hpp"
#include "io/pack/reader.hpp"

namespace erpmeter::command {

class Roster {
 public:
  Roster(const Inputs& inputs, Wanted wanted, const Execution& execution);

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  // What is on disk.
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }
  // As tables give it. A pack's member keeps the path that it was packed from.
  [[nodiscard]] const std::string& name(std::size_t index) const;
  // As messages give it.
  [[nodiscard]] std::string place(std::size_t index) const;
  [[nodiscard]] bool is_packed(std::size_t index) const { return entries_[index].pack != nullptr; }
  [[nodiscard]] bool is_all_packed() const;

  // Any thread may call it. Messages leave the place to the caller.
  [[nodiscard]] LoadedInput read(std::size_t index, io::Detail detail) const;

 private:
  struct Entry {
    const std::filesystem::path* path;
    const io::pack::Reader* pack = nullptr;
    std::size_t member = 0;
    const Waveforms* array = nullptr;
    std::exception_ptr failure{};  // of a pack, which is reported in its turn
  };

  void add_pack(const std::filesystem::path& path);
  void add_array(const Waveforms& array);

  const Inputs& inputs_;
  std::vector<std::filesystem::path> files_;
  std::deque<io::pack::Reader> packs_;
  std::deque<std::filesystem::path> numbered_;  // of the people who share an array
  std::vector<Entry> entries_;
};

LoadedInput as_loaded(io::Input input);
// Epochs are averaged.
engine::StoredErpset as_stored_erpset(LoadedInput person, const EpochChoice& choice);
Erpset as_erpset(LoadedInput person, const EpochChoice& choice);
// An ERPset is refused.
engine::Dataset as_dataset(LoadedInput person);

}  // namespace erpmeter::command
