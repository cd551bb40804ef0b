#include "cli/merp/command_file.hpp"

#include <algorithm>
#include <charconv>
#include <sstream>
#include <utility>

#include "erpmeter/error.hpp"

namespace erpmeter::cli {
namespace {

using Words = std::vector<std::string>;

// Quotes let a path have blanks. Backslashes are ordinary characters.
bool read_word(std::istream& line, std::string& word) {
  if ((line >> std::ws).peek() != '"') return static_cast<bool>(line >> word);
  return static_cast<bool>(std::getline(line.ignore(), word, '"'));
}

Words words_of(std::string line) {
  if (line.starts_with("\uFEFF")) line.erase(0, 3);
  // Word processors and web pages put in no-break spaces.
  for (std::size_t i = 0; (i = line.find("\u00A0", i)) != std::string::npos;)
    line.replace(i, 2, " ");
  std::istringstream stream(line);
  Words words;
  for (std::string word; read_word(stream, word) && !word.starts_with('#');) words.push_back(word);
  return words;
}

int number_for(const char* what, const std::string& word, bool may_be_negative = false) {
  const std::optional<int> number = whole_number(word);
  if (!number || (*number < 0 && !may_be_negative))
    throw UsageError(std::string("bad ") + what + " " + word);
  return *number;
}

// What the lines so far have set. A UsageError skips the line.
class Interpreter {
 public:
  // The measurement that the line asks for, if it does.
  std::optional<merp::Line> read(const Words& words) {
    const std::string& command = words.front();
    const auto require = [&](std::size_t arguments) {
      if (words.size() <= arguments) throw UsageError("too few arguments for " + command);
    };
    if (command == "file") {
      require(1);
      files_.push_back(words[1]);
    } else if (command == "channels") {
      require(1);
      std::vector<int> channels;
      for (std::size_t i = 1; i < words.size(); ++i)
        channels.push_back(number_for("channel", words[i]));
      channels_ = channels;
    } else if (command == "baseline") {
      require(2);
      baseline_ = {false, std::pair{number_for("latency", words[1], true),
                                    number_for("latency", words[2], true)}};
    } else if (command == "nobaseline") {
      baseline_ = {true};
    } else {
      const std::optional<std::size_t> extras = merp::extras_of(command);
      if (!extras) throw UsageError("unknown command " + command);
      require(5 + *extras);
      return measurement(words, static_cast<std::ptrdiff_t>(*extras));
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] merp::Line measurement(const Words& words, std::ptrdiff_t extras) const {
    merp::Line line{words[0],
                    number_for("bin", words[1]),
                    words[2] == "$" ? channels_ : std::vector{number_for("channel", words[2])},
                    words[3] == "*" ? files_ : Words{words[3]},
                    number_for("latency", words[4], true),
                    number_for("latency", words[5], true),
                    {words.begin() + 6, words.begin() + 6 + extras},
                    baseline_};
    if (line.channels.empty()) throw UsageError("no channels command before $");
    if (line.files.empty() || std::ranges::count(files_, line.files.front()) == 0)
      throw UsageError("no file command for " + words[3]);
    return line;
  }

  Words files_;
  std::vector<int> channels_;
  merp::BaselineSetting baseline_;
};

// It ends at LF, CRLF or CR, without waiting to see which.
bool read_line(std::istream& input, std::string& line, bool& follows_return) {
  line.clear();
  for (char c = 0; input.get(c);) {
    if (std::exchange(follows_return, c == '\r') && c == '\n') continue;
    if (c == '\n' || c == '\r') return true;
    line += c;
  }
  return !line.empty();
}

}  // namespace

std::optional<int> whole_number(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  int number = 0;
  const auto parsed = std::from_chars(word.data(), word.data() + word.size(), number);
  return parsed.ec == std::errc() && parsed.ptr == word.data() + word.size() ? std::optional(number)
                                                                             : std::nullopt;
}

void run_command_file(std::istream& input, const std::string& name, merp::Measurer& measurer,
                      Printer& printer) {
  Interpreter interpreter;
  std::string text;
  bool follows_return = false;
  for (LinePlace place{name, 1}; read_line(input, text, follows_return); ++place.line) {
    const Words words = words_of(text);
    try {
      const std::optional<merp::Line> line = words.empty() ? std::nullopt : interpreter.read(words);
      if (!line) continue;
      for (const merp::OutputRecord& record : measurer.measure(*line))
        printer.print(*line, record, place);
      printer.flush();
    } catch (const UsageError& error) {
      printer.hard_error(error.what(), place);
    }
  }
}

}  // namespace erpmeter::cli
