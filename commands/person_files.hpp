// The files that `process` writes for one person.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "commands/job/job.hpp"

namespace erpmeter::command {

// For the ERPset of a person who is excluded. No command that is given the output folder sees it.
std::filesystem::path among_excluded(const std::filesystem::path& erpset_path);

// What the steps save, and then the ERPset if there is one.
std::vector<std::filesystem::path> paths_of(const PipelineStudy& study, std::size_t person,
                                            const std::filesystem::path& folder);

// Before anyone is processed: refuses names that clash, and any that would replace a recording.
void check_person_files(Job& job, const PipelineStudy& study, const std::filesystem::path& folder,
                        bool needs_erpsets);

// They appear together, or not at all. Any thread and any rank may have one.
class PersonFiles {
 public:
  // `averaging` are the command's own settings.
  PersonFiles(Job& job, const PipelineStudy& study, std::size_t person,
              const std::vector<engine::Recording>& runs, std::filesystem::path folder,
              const std::vector<Setting>& averaging);

  // Whether all are there, and were made from the same recordings by the same steps.
  [[nodiscard]] bool are_done() const;
  [[nodiscard]] std::string saved_erpset() const;
  // As its history has it. It is empty for a person who is not excluded.
  [[nodiscard]] std::string saved_exclusion() const;

  // What a step writes.
  void save(const engine::Action& action, const engine::Eeg& eeg, Warnings& warnings);
  // Returns its bytes.
  std::string save_erpset(Erpset erpset, const std::string& exclusion, Warnings& warnings);
  void commit(Warnings& warnings);

 private:
  void save_data(const engine::Eeg& eeg, const std::filesystem::path& path, Warnings& warnings);
  // Where it is, which tells whether the person was excluded.
  [[nodiscard]] std::filesystem::path saved_erpset_path() const;
  void sign(std::vector<std::string>& history) const;

  Job& job_;
  std::filesystem::path folder_;
  std::filesystem::path erpset_path_;
  std::vector<std::filesystem::path> paths_;
  std::string command_line_;
  std::string fingerprint_;  // empty for data in memory
  io::OutputSet outputs_;
  Backups backups_;
};

}  // namespace erpmeter::command
