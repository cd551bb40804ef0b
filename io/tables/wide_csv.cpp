// A row for each ERPset, under column names that SPSS, JASP and R all accept.
#include <fmt/format.h>

#include <set>

#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "base/text.hpp"
#include "engine/request/request_groups.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/score_writer.hpp"

namespace erpmeter::io {
namespace {

// SPSS's limit is 64, and a suffix may follow.
constexpr std::size_t longest_name = 60;

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

// ASCII letters and digits, with single underscores between.
std::string plain_word(std::string_view text, std::size_t longest) {
  std::string word;
  for (const char c : text) {
    if (is_letter(c) || (c >= '0' && c <= '9')) {
      word += c;
    } else if (!word.empty() && word.back() != '_') {
      word += '_';
    }
  }
  word.resize(std::min(word.size(), longest));
  if (word.ends_with('_')) word.pop_back();
  return word;
}

class WideCsv final : public BlockWriter {
 public:
  WideCsv(OutputSet& files, const Output& output, const Plan& plan)
      : BlockWriter(files, output, 1), output_(output), names_(engine::distinct_names(plan)) {}

  void begin(const ErpsetScores& first) override {
    std::string header = "file,erpset";
    std::set<std::string> used;
    for (std::size_t request = 0; request < names_.size(); ++request) {
      for (const ScoredBin& bin : first.requests[request].bins) {
        for (const ScoredChannel& channel : first.requests[request].channels) {
          const std::string stem = column_name(names_[request], bin, channel);
          std::string name = stem;
          for (int copy = 2; !used.insert(folded(name)).second; ++copy)
            name = fmt::format("{}_{}", stem, copy);
          header += "," + name;
        }
      }
    }
    set_header(header + "\n");
  }

  [[nodiscard]] Rendering render(const ScoreRows& given) const override {
    const ErpsetScores& erpset = given.erpset;
    std::string line;
    append_cells(line, std::initializer_list<Cell>{utf8(erpset.path), erpset.name}, ',',
                 std::nullopt);
    for (const RequestScores& scores : erpset.requests) {
      for (const double value : scores.values) {
        append_number(line, value, output_.precision);
        line += ',';
      }
    }
    line.back() = '\n';
    return {line};
  }

 private:
  // The bin's number and the channel identify a column, so it is the other parts that get cut.
  [[nodiscard]] std::string column_name(std::string_view measure, const ScoredBin& bin,
                                        const ScoredChannel& channel) const {
    constexpr std::size_t longest_channel = 16;
    std::string site = plain_word(channel.label, longest_channel);
    if (site.empty()) site = fmt::format("ch{}", channel.number);
    const std::string bin_name = fmt::format("bin{}", bin.number);
    std::size_t room = longest_name - site.size() - bin_name.size() - 3;

    std::string prefix = plain_word(measure, room);
    if (prefix.empty() || !is_letter(prefix[0])) prefix = plain_word("m" + prefix, room);
    room -= prefix.size();
    const std::string description = output_.bin_labels ? plain_word(bin.label, room) : "";
    return fmt::format("{}_{}_{}{}{}", prefix, bin_name, description,
                       description.empty() ? "" : "_", site);
  }

  const Output& output_;
  std::vector<std::string> names_;
};

}  // namespace

std::unique_ptr<ScoreWriter> open_wide_csv(OutputSet& files, const Output& output,
                                           const Plan& plan) {
  return std::make_unique<WideCsv>(files, output, plan);
}

}  // namespace erpmeter::io
