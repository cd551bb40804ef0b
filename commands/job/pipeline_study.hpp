// A pipeline with the people whom it is to run on. All that can be checked without their data is
// checked when it is made.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "commands/job/recorded_people.hpp"
#include "engine/continuous/eeg.hpp"
#include "io/text/people_table.hpp"

namespace erpmeter::command {

class PipelineStudy {
 public:
  PipelineStudy(const Inputs& inputs, const engine::Executor& executor, const Caller& caller);

  [[nodiscard]] const std::vector<RecordedPerson>& people() const { return people_; }
  // All that a run reads, as far as can be told without opening the recordings.
  [[nodiscard]] std::vector<std::filesystem::path> files() const;
  // Those that say how recordings are read, for a history.
  [[nodiscard]] std::string reading_keys() const;
  // Both go by the first person whose recording opens.
  [[nodiscard]] std::string methods() const;
  [[nodiscard]] std::size_t people_at_once() const;

  // Any thread may call the rest. Messages leave the person's file to the caller.

  // With the person's own values, and the texts of their files.
  [[nodiscard]] std::vector<engine::Step> steps_of(std::size_t person) const;
  [[nodiscard]] std::vector<engine::Recording> open(std::size_t person) const;

  // It is called after each step that has an output.
  using Saver = std::function<void(const engine::Action& action, const engine::Eeg& eeg)>;
  // Without a saver, nothing is saved.
  [[nodiscard]] engine::Eeg run(std::size_t person, std::vector<engine::Recording> runs,
                                const Saver& saver, Warnings& warnings) const;
  // The epochs of a run, with the event list that an ERPset carries.
  [[nodiscard]] engine::Dataset dataset_of(const engine::Eeg& eeg, bool carries_events,
                                           Warnings& warnings) const;

 private:
  struct Probe {
    std::size_t person;
    double rate_hz;
    double values;
  };

  [[nodiscard]] std::filesystem::path beside_pipeline(const std::filesystem::path& path) const;
  [[nodiscard]] std::vector<engine::Step> parsed_steps(const std::vector<engine::TypedStep>& typed,
                                                       std::string_view name) const;
  [[nodiscard]] std::vector<engine::TypedStep> typed_steps(std::size_t person) const;
  [[nodiscard]] std::vector<engine::Step> with_texts(std::vector<engine::Step> steps) const;
  void check_steps(std::vector<engine::Step> steps);
  void check_people();
  void run_step(const engine::Step& step, engine::Eeg& eeg, Warnings& warnings) const;
  [[nodiscard]] Probe probe() const;
  // Opening a recording may scan all of it for triggers, so that is done once.
  [[nodiscard]] const Probe& first_recording() const;

  const Inputs& inputs_;
  const engine::Executor& executor_;
  const Caller& caller_;
  engine::Pipeline pipeline_;
  std::optional<io::PeopleTable> table_;
  std::vector<RecordedPerson> people_;
  std::map<std::filesystem::path, std::string> texts_;  // of the files that steps read
  mutable std::optional<Probe> first_recording_;
};

}  // namespace erpmeter::command
