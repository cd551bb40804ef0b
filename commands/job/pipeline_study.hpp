// A pipeline with the people whom it is to run on. All that can be checked without their data is
// checked when it is made.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "commands/job/person_steps.hpp"
#include "commands/job/recorded_people.hpp"
#include "io/text/people_table.hpp"

namespace erpmeter::command {

class PipelineStudy {
 public:
  PipelineStudy(const Inputs& inputs, const engine::Executor& executor, const Caller& caller);
  // For a pipeline that is being edited. The texts, by the names that its steps give them, stand in
  // for those files.
  PipelineStudy(const Inputs& inputs, const engine::Executor& executor, const Caller& caller,
                engine::Pipeline pipeline, const std::map<std::string, std::string>& texts);

  [[nodiscard]] const std::vector<RecordedPerson>& people() const { return people_; }
  // All that a run reads, as far as can be told without reading the recordings' samples.
  [[nodiscard]] std::vector<std::filesystem::path> files() const;
  // The pipeline's keys that say how recordings are read, as a history gives them.
  [[nodiscard]] std::string reading_keys() const;
  [[nodiscard]] const engine::Exclusion& exclusion() const { return pipeline_.exclusion; }
  // Such as "continuous dataset".
  [[nodiscard]] std::string_view noun() const;
  // Both go by the first person whose recording opens.
  [[nodiscard]] std::string methods(std::size_t excluded) const;
  [[nodiscard]] std::size_t people_at_once() const;

  // Any thread may call the rest. Messages leave the person's file to the caller.

  // With the person's own values, and the texts of their files.
  [[nodiscard]] std::vector<engine::Step> steps_of(std::size_t person) const;
  [[nodiscard]] std::vector<engine::Recording> open(std::size_t person) const;

  [[nodiscard]] bool has_epochs(std::size_t person) const;  // after the steps
  // The .set files that the person's steps take weights from.
  [[nodiscard]] std::vector<std::filesystem::path> weights_files(std::size_t person) const;

  // Without a saver, nothing is saved.
  [[nodiscard]] engine::Eeg run(std::size_t person, std::vector<engine::Recording> runs,
                                const Saver& saver, Warnings& warnings) const;
  // The same in two parts, for a caller that takes a few steps at a time.
  [[nodiscard]] engine::Eeg start(std::size_t person, std::vector<engine::Recording> runs,
                                  Warnings& warnings) const;
  void advance(const std::vector<engine::Step>& steps, engine::Eeg& eeg, const Saver& saver,
               Warnings& warnings) const;
  // The epochs of a run, with the event list that an ERPset carries, and any reason to exclude
  // them.
  [[nodiscard]] engine::Dataset dataset_of(std::size_t person, const engine::Eeg& eeg,
                                           bool carries_events, Warnings& warnings) const;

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
  void check_weights(std::size_t person);
  void find_listed_people();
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
  std::map<std::filesystem::path, std::size_t> weights_owners_;
  mutable std::optional<Probe> first_recording_;
};

}  // namespace erpmeter::command
