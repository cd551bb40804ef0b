// What the graphical front end needs beyond run(). It is not part of the API. The JSON is for its
// page, and gui/web/types.d.ts gives the shapes.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/command.hpp"

namespace erpmeter::detail {

// The options of every command and step, and the measures.
std::string forms_json();
// The element of a page that has its colours and ticks.
std::string look_block();

// What to type for a run, in its folder.
std::string shell_line(const Invocation& invocation);
std::string python_line(const Invocation& invocation);

// As UTF-8 with \n, whatever the file has.
std::string read_text(const std::filesystem::path& path, const Execution& execution);
// One that a run wrote, which may be larger than any text that people type.
std::string read_page(const std::filesystem::path& path);
// It refuses to replace a file that is not text.
void write_text(const std::filesystem::path& path, std::string_view text,
                const Execution& execution);

// Which waveforms the page is going to draw.
struct LiveFocus {
  int channel = 0;         // its number in the first file; one that is not measured gives way
  std::size_t person = 0;  // is drawn even if not all can be
  bool is_collapsed = true;
};

// A study in memory, which is measured again after every change.
class LiveStudy {
 public:
  // From those of `measure` that name and read the inputs.
  LiveStudy(const std::vector<Setting>& settings, const Execution& execution);

  // What the files share, who differs, and how many of them are held.
  [[nodiscard]] const std::string& description_json() const { return description_; }
  // Whether a run would now find other files, or changed ones.
  [[nodiscard]] bool is_outdated() const;
  // The settings are those of one measure, and perhaps a contrast. Any thread may call it.
  [[nodiscard]] std::string measure_json(std::vector<Setting> settings,
                                         const LiveFocus& focus) const;

 private:
  std::filesystem::path folder_;
  Inputs on_disk_;
  std::string stamp_;  // of those, before they were read
  std::vector<Buffer<double>> samples_;
  Inputs held_;  // its arrays show those samples
  std::string description_;
};

struct DraftStep {
  std::string kind;
  std::string name{};
  std::vector<Setting> settings{};
};

// A pipeline as it is being edited. Messages call its steps "step 1" and so on.
struct PipelineDraft {
  std::string path;  // where it is to be saved, and so where its own paths start
  std::vector<Setting> settings{};
  std::vector<DraftStep> steps{};
  std::map<std::string, std::string> texts{};  // in the place of the files of those names
};

PipelineDraft read_pipeline(const std::filesystem::path& path, const Execution& execution);
// It refuses a value that could not be read back.
std::string pipeline_text(const PipelineDraft& draft);

// Takes one person through the first steps of a draft, and keeps what the next call may need.
class PipelinePreview {
 public:
  PipelinePreview();
  ~PipelinePreview();

  struct Focus {
    std::size_t person = 0;
    std::size_t step = 0;
  };
  // The data before and after the step. `inputs` are settings that name the recordings. Any thread
  // may call it, and a call makes an earlier one throw Cancelled.
  std::string json(const std::filesystem::path& folder, const std::vector<Setting>& inputs,
                   const PipelineDraft& draft, Focus focus);

 private:
  class Workbench;
  std::unique_ptr<Workbench> workbench_;
};

}  // namespace erpmeter::detail
