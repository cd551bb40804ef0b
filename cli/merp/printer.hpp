// merp's records and messages, to the byte.
#pragma once

#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

#include "erpmeter/detail/merp.hpp"

namespace erpmeter::cli {

namespace merp = detail::merp;

struct LinePlace {
  std::string file;
  int line = 0;
};

class Printer {
 public:
  explicit Printer(bool values_only) : values_only_(values_only) {}

  // For -p. Existing files are emptied.
  void open_peak_files(const std::string& latencies, const std::string& amplitudes);

  void print(const merp::Line& line, const merp::OutputRecord& record, const LinePlace& place);
  void hard_error(std::string_view message, const LinePlace& place);
  // Throws if anything could not be written.
  void flush();

  [[nodiscard]] bool has_failed() const { return has_failed_; }

 private:
  using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  void print_heading(const merp::Line& line, const merp::OutputRecord& record);

  bool values_only_;
  bool is_first_record_ = true;
  bool has_failed_ = false;
  Stream latencies_{nullptr, std::fclose};
  Stream amplitudes_{nullptr, std::fclose};
};

}  // namespace erpmeter::cli
