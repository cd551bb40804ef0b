// merp: runs the command files of ERPSS's measuring program. docs/merp.md describes them.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <iostream>
#include <sstream>

#include "cli/merp/command_file.hpp"
#include "erpmeter/detail/system.hpp"
#include "erpmeter/erpmeter.hpp"

namespace erpmeter::cli {
namespace {

constexpr std::string_view usage =
    "usage: merp [options] [command files; - or none for standard input]\n"
    "  -d                    print only the values\n"
    "  -lv N                 smooth over 2N+1 samples\n"
    "  -filter lp F, hp F or bp F1 F2\n"
    "                        filter, with cutoffs in whole Hz\n"
    "  -p LATFILE AMPFILE    also write pkla's latencies and amplitudes there\n"
    "  -ga CAL, -ge CAL      plot all measurements, or those with errors, into merp.html;\n"
    "                        CAL is the scale in uV, negative for negative up\n";

class Arguments {
 public:
  explicit Arguments(std::deque<std::string> words) : rest_(std::move(words)) {
    while (!rest_.empty()) read_next();
    if (command_files.empty()) command_files.emplace_back("-");
  }

  bool values_only = false;
  merp::Conditioning conditioning;
  std::optional<merp::Plotting> plotting;
  std::vector<std::string> peak_files;
  std::vector<std::string> command_files;

 private:
  std::string take() {
    if (rest_.empty()) throw UsageError("too few arguments for " + option_);
    std::string word = std::move(rest_.front());
    rest_.pop_front();
    return word;
  }

  int take_positive() {
    const std::string word = take();
    const int number = whole_number(word).value_or(0);
    if (number < 1) throw UsageError(option_ + " needs a positive whole number, not " + word);
    return number;
  }

  void read_filter() {
    const std::string kind = take();
    if (kind != "lp" && kind != "hp" && kind != "bp")
      throw UsageError("-filter needs lp, hp or bp, not " + kind);
    const int first = take_positive();
    const int second = kind == "bp" ? take_positive() : first;
    conditioning.highpass_hz = kind == "lp" ? 0 : std::min(first, second);
    conditioning.lowpass_hz = kind == "hp" ? 0 : std::max(first, second);
  }

  void read_plotting() {
    const std::string word = take();
    char* end = nullptr;
    plotting = {option_ == "-ge", std::strtod(word.c_str(), &end)};
    if (*end != '\0' || !std::isnormal(plotting->scale_uv))
      throw UsageError(option_ + " needs a scale in uV, not " + word);
  }

  void read_next() {
    option_ = take();
    if (option_ == "-d") {
      values_only = true;
    } else if (option_ == "-lv") {
      conditioning.smoothing = take_positive();
    } else if (option_ == "-filter") {
      read_filter();
    } else if (option_ == "-p") {
      peak_files = {take(), take()};
    } else if (option_ == "-ga" || option_ == "-ge") {
      read_plotting();
    } else if (option_.size() > 1 && option_.starts_with('-')) {
      throw UsageError("unknown option " + option_);
    } else {
      std::ranges::move(merp::files_named(option_), std::back_inserter(command_files));
    }
  }

  std::deque<std::string> rest_;
  std::string option_;
};

int run_merp(const std::deque<std::string>& words) {
  if (words.size() == 1 && (words[0] == "--help" || words[0] == "--version")) {
    detail::write_to(stdout, words[0] == "--help"
                                 ? std::string(usage)
                                 : "merp (erpmeter) " + std::string(version()) + "\n");
    return 0;
  }
  const Arguments arguments(words);
  // With one name forgotten, -p takes the command file for the other.
  for (const std::string& name : arguments.peak_files) {
    if (name.ends_with(".mcf") || std::ranges::count(arguments.command_files, name) > 0)
      throw UsageError("-p would overwrite the command file " + name);
  }
  Printer printer(arguments.values_only);
  if (!arguments.peak_files.empty())
    printer.open_peak_files(arguments.peak_files[0], arguments.peak_files[1]);
  merp::Measurer measurer(arguments.conditioning, arguments.plotting);
  for (const std::string& name : arguments.command_files) {
    std::istringstream text(name == "-" ? "" : merp::read_command_file(detail::path_of(name)));
    run_command_file(name == "-" ? std::cin : text, name == "-" ? "stdin" : name, measurer,
                     printer);
  }
  if (arguments.plotting) {
    std::string command = "merp";
    for (const std::string& word : words) command += " " + detail::for_shell(word);
    // Scripts take any text on standard error for a failure.
    detail::write_to_terminal(measurer.write_page("merp.html", command)
                                  ? "The plots are in merp.html\n"
                                  : "There is nothing to plot.\n");
  }
  return printer.has_failed() ? 1 : 0;
}

int run_or_explain(std::span<const char* const> words) {
  try {
    detail::check_quoting(words.subspan(1));
    return run_merp({words.begin() + 1, words.end()});
  } catch (const UsageError& error) {
    detail::write_to(stderr, fmt::format("merp - {}.\n{}", error.what(), usage));
  } catch (const std::exception& error) {
    detail::write_to(stderr, fmt::format("merp - {}.\n", error.what()));
  }
  return 1;
}

}  // namespace
}  // namespace erpmeter::cli

int main(int count, char** arguments) {
  using namespace erpmeter;
  detail::end_program(cli::run_or_explain(detail::start_program(count, arguments)));
}
