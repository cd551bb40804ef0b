// merp's measurements as a viewer page: each line is a measure, and each file a source.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "erpmeter/detail/merp.hpp"
#include "erpmeter/scores.hpp"

namespace erpmeter::command {

class MerpPlots {
 public:
  explicit MerpPlots(detail::merp::Plotting plotting) : plotting_(plotting) {}

  void begin_line(const detail::merp::Line& line, const Measure& measure);
  // `index` is the record's place in `scores`.
  void add(const detail::merp::OutputRecord& record, const TimeAxis& axis,
           std::span<const double> waveform_uv, const RequestScores& scores, std::size_t index);

  [[nodiscard]] bool write(const std::filesystem::path& path, const std::string& command) const;

 private:
  struct Plotted {
    RequestScores scores;
    std::vector<double> waveforms;
  };
  struct PlottedFile {
    std::string name;
    TimeAxis axis;
    std::vector<Plotted> lines;
  };

  detail::merp::Plotting plotting_;
  Plan plan_;
  std::optional<Request> next_request_;  // joins the plan once it has something to show
  int bin_ = 0;
  std::vector<PlottedFile> files_;
};

}  // namespace erpmeter::command
