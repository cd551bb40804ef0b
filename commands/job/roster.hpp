// The inputs of a run, one for each person: files, the members of packs, arrays, and recordings.
#pragma once

#include <deque>
#include <filesystem>
#include <vector>

#include "base/errors.hpp"
#include "commands/job/inputs.hpp"
#include "commands/job/pipeline_study.hpp"
#include "engine/data/arrays.hpp"
#include "engine/epochs/average.hpp"
#include "io/pack/reader.hpp"
#include "io/readers.hpp"

namespace erpmeter::command {

using engine::LoadedInput;

class Roster {
 public:
  Roster(const Inputs& inputs, Wanted wanted, const engine::Executor& executor,
         const Caller& caller);

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  // What is on disk.
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }
  // Null unless the inputs go through a pipeline.
  [[nodiscard]] const PipelineStudy* recordings() const { return study_ ? &*study_ : nullptr; }
  // As tables give it. A pack's member keeps the path that it was packed from.
  [[nodiscard]] std::string name(std::size_t index) const;
  // As messages give it.
  [[nodiscard]] std::string place(std::size_t index) const;
  [[nodiscard]] bool is_packed(std::size_t index) const { return entries_[index].pack != nullptr; }
  [[nodiscard]] bool is_all_packed() const;
  // Not if it is a pipe.
  [[nodiscard]] bool can_read_again(std::size_t index) const;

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
  void add_recordings(const engine::Executor& executor);
  [[nodiscard]] engine::Dataset run_pipeline(std::size_t index, io::Detail detail) const;

  const Inputs& inputs_;
  const Caller& caller_;
  std::vector<std::filesystem::path> files_;
  std::optional<PipelineStudy> study_;
  std::deque<io::pack::Reader> packs_;
  std::deque<std::filesystem::path> numbered_;  // of the people who share an array
  std::vector<Entry> entries_;
};

// Messages leave the file's name to the caller.
LoadedInput read_file(const std::filesystem::path& path, io::Detail detail,
                      const Assumptions& assumptions, const Caller& caller);

// As an Erpset, StoredErpset, Dataset or BinnedEpochs. The first two average epochs, and the others
// refuse an average. A pack's samples stay in it only as a StoredErpset.
template <class Input>
Input input_as(LoadedInput input, const EpochChoice& choice) {
  auto* dataset = std::get_if<engine::Dataset>(&input);
  if constexpr (std::is_same_v<Input, Erpset>) {
    auto stored = input_as<engine::StoredErpset>(std::move(input), choice);
    return stored.is_elsewhere() ? engine::ErpsetView(stored).loaded() : std::move(stored.erpset);
  } else if constexpr (std::is_same_v<Input, engine::StoredErpset>) {
    if (dataset != nullptr)
      return {engine::average(engine::bin_epochs(std::move(*dataset), choice))};
    if (choice != EpochChoice{.seed = choice.seed})
      refuse_data(
          "it is averaged already, so no epochs can be chosen; give the .set file, or leave out "
          "those options");
    return std::get<engine::StoredErpset>(std::move(input));
  } else {
    if (dataset == nullptr)
      refuse_data(
          "it is averaged already, but single epochs are needed; give the epoched .set file");
    if constexpr (std::is_same_v<Input, engine::Dataset>) {
      return std::move(*dataset);
    } else {
      return engine::bin_epochs(std::move(*dataset), choice);
    }
  }
}

}  // namespace erpmeter::command
