// The outputs of a run: all are replaced or none, and none may replace another or an input.
#pragma once

#include <deque>
#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/execution.hpp"
#include "io/files/output_file.hpp"

namespace erpmeter::io {

class OutputSet {
 public:
  // A set that discards writes nothing, as a helper rank must not.
  explicit OutputSet(const Execution& execution = {}, bool discards = false)
      : folder_(execution.folder),
        before_replacing_(execution.before_replacing),
        discards_(discards) {}
  OutputSet(const OutputSet&) = delete;
  OutputSet& operator=(const OutputSet&) = delete;

  // An input, named before or after the outputs. The remedy ends the refusal, and must outlive the
  // set.
  void protect(const std::filesystem::path& input, std::string_view other_remedy = "");

  // It is removed again unless the set is committed.
  void make_folder(const std::filesystem::path& path);

  // Makes its folder, and fails at once if the path cannot be written. An empty path is standard
  // output.
  OutputFile& open(const std::filesystem::path& path);
  // For outputs that come late: refuses now what open() would refuse then.
  void expect(std::span<const std::filesystem::path> paths);
  // A whole file, of which there may be any number.
  void add(const std::filesystem::path& path, std::string_view bytes);
  void add(const std::filesystem::path& path, const std::function<void(OutputFile&)>& fill);

  // The file there is to go, as if an output had replaced it.
  void withdraw(const std::filesystem::path& path);

  // The file that an output replaces is to stay as NAME.bak, or if there is one as NAME.bak2 and so
  // on. Returns that name.
  std::filesystem::path keep_backup(const std::filesystem::path& path);

  // Until this returns, each path keeps what it had. last_step() comes once all are whole, and if
  // it throws, none is replaced.
  void commit(const std::function<void()>& last_step = {});

  // The files that were opened, as they were named.
  [[nodiscard]] const std::vector<std::filesystem::path>& paths() const { return paths_; }
  [[nodiscard]] const std::vector<std::filesystem::path>& withdrawn() const { return withdrawn_; }

 private:
  struct Input {
    std::filesystem::path path;
    std::string_view other_remedy;
  };

  os::Target admit(const std::filesystem::path& path, std::set<std::string>& taken);
  void identify_inputs();
  void make_backups(os::Rollback& rollback) const;
  void refuse_if_input(os::FileIdentity file) const;

  std::filesystem::path folder_;
  decltype(Execution::before_replacing) before_replacing_;
  bool discards_;
  os::NewFolders new_folders_;  // they outlast the files in them
  std::deque<OutputFile> files_;
  std::vector<std::filesystem::path> paths_;
  std::vector<std::filesystem::path> withdrawn_;
  std::map<std::filesystem::path, std::filesystem::path> original_of_backup_;
  std::set<std::string> taken_;  // by their true places
  // Thousands of inputs are looked up only if an output exists already.
  std::vector<Input> unidentified_;
  std::map<os::FileIdentity, std::string_view> remedy_of_input_;
  std::map<os::FileIdentity, std::string> name_of_old_output_;
};

}  // namespace erpmeter::io
