#include "cli/merp/printer.hpp"

#include <fmt/format.h>

#include <utility>

#include "erpmeter/detail/system.hpp"
#include "erpmeter/error.hpp"

namespace erpmeter::cli {
namespace {

// Not by printf(), which on Windows rounds a half away from zero.
void print_number(std::FILE* stream, const merp::Value& value, const char* end) {
  std::fputs(fmt::format("{:6.{}f}{}", value.number, value.is_latency ? 0 : 2, end).c_str(),
             stream);
}

}  // namespace

void Printer::open_peak_files(const std::string& latencies, const std::string& amplitudes) {
  latencies_.reset(detail::open_for_writing(latencies));
  if (latencies_) amplitudes_.reset(detail::open_for_writing(amplitudes));
  if (!amplitudes_) throw DataError("can't write " + (latencies_ ? amplitudes : latencies));
}

void Printer::print_heading(const merp::Line& line, const merp::OutputRecord& record) {
  const merp::Heading& heading = *record.heading;
  const std::string& label =
      std::exchange(is_first_record_, false) ? heading.overrun_label : heading.label;
  const auto description = [&](std::size_t i) { return heading.descriptions[i].c_str(); };
  const auto extra = [&](std::size_t i) {
    return i < line.extras.size() ? line.extras[i].c_str() : " ";
  };
  std::printf("\n\nChannel %s    Sum of %4d\n", label.c_str(), heading.trials);
  std::printf("%-40s %-40s%-40s %-40s", description(0), description(1), description(2),
              description(3));
  std::printf("%s %d %d %s %d %d %s %s %s\n", line.function.c_str(), line.bin, record.channel,
              record.file.c_str(), line.low_ms, line.high_ms, extra(0), extra(1), extra(2));
}

void Printer::print(const merp::Line& line, const merp::OutputRecord& record,
                    const LinePlace& place) {
  if (record.heading && !values_only_) print_heading(line, record);
  if (!record.hard_error.empty()) return hard_error(record.hard_error, place);

  if (!values_only_) std::fputs(std::string(record.description).c_str(), stdout);
  for (const merp::Value& value : record.values) {
    if (!values_only_) std::fputs("    ", stdout);
    print_number(stdout, value, values_only_ ? "\n" : (" " + std::string(value.unit)).c_str());
    if (latencies_ && record.values.size() == 2)
      print_number((value.is_latency ? latencies_ : amplitudes_).get(), value, "\n");
  }
  if (!values_only_) std::fputs("\n", stdout);
  for (const merp::SoftError& error : record.soft_errors) {
    flush();
    detail::write_to(stderr, fmt::format("{} - {}.\nMeasurement error at line {} of {}\n",
                                         error.tag, error.message, place.line, place.file));
  }
}

void Printer::hard_error(std::string_view message, const LinePlace& place) {
  flush();
  has_failed_ = true;
  detail::write_to(
      stderr, fmt::format("merp - {}.\nError at line {} of {}\n", message, place.line, place.file));
}

void Printer::flush() {
  for (std::FILE* stream : {stdout, latencies_.get(), amplitudes_.get()}) {
    if (stream != nullptr && (std::fflush(stream) != 0 || std::ferror(stream) != 0))
      throw DataError("can't write the output");
  }
}

}  // namespace erpmeter::cli
