#include "report/text/methods.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "base/errors.hpp"
#include "engine/plan/placement.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/scoring/own_windows.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {
namespace {

// More labels than this are counted instead of listed.
constexpr std::size_t most_listed = 10;

class RequestWriter {
 public:
  RequestWriter(const Request& request, const RequestScores& scores, const RunFacts& facts)
      : measure_(request.measure),
        selection_(request.selection),
        transform_(request.transform),
        scores_(scores),
        facts_(facts),
        grid_(facts.axis, measure_.interp, measure_.convention) {
    std::vector<std::string> already_given;
    placement_ = engine::place(engine::with_some_window(measure_, facts.axis), facts.axis, grid_,
                               already_given);
  }

  [[nodiscard]] std::string opening() const {
    if (facts_.takes_every_sample) return fmt::format("We tested every sample {}.", window());
    const std::string definition =
        definition_of(measure_, placement_.neighborhood * grid_.point_ms());
    const std::string subject = measure_.label.empty()
                                    ? "We measured the"
                                    : fmt::format("{} was measured as the", trim(measure_.label));
    return fmt::format("{} {}{} {}.{}", subject, title_of(measure_),
                       definition.empty() ? "" : fmt::format(" ({})", definition), window(),
                       localizer());
  }

  using Details = std::array<std::string, 7>;
  [[nodiscard]] Details details() const {
    return {equation_methods(transform_),
            filter_methods(transform_, facts_.axis.rate_hz),
            waveforms(),
            min_trials(),
            baseline(),
            facts_.takes_every_sample ? "" : upsampling(),
            facts_.takes_every_sample ? "" : convention()};
  }

 private:
  [[nodiscard]] std::string times(double start, std::optional<double> end) const {
    return window_text({start, end}, scores_.time_unit);
  }

  [[nodiscard]] std::string window() const {
    if (!measure_.window_table.empty())
      return fmt::format(
          "in windows that were set for each participant{}",
          engine::differs_between_bins(scores_.windows, scores_.channels.size()) ? " and bin" : "");
    if (engine::has_own_windows(measure_)) return "in each participant's own window";
    const Window asked = engine::with_fixed_window(measure_).window;
    const std::string wanted = times(asked.start_ms, asked.end_ms);
    const std::string measured = times(scores_.window.start_ms, scores_.window.end_ms);
    const char* word = asked.end_ms ? "from" : "at";
    if (facts_.axes_differ || measured == wanted) return fmt::format("{} {}", word, wanted);
    return fmt::format("{} {}, the nearest {} {} {}", word, measured,
                       asked.end_ms ? "points" : "point",
                       measure_.convention == Convention::merp ? "at or before" : "to", wanted);
  }

  [[nodiscard]] std::string localizer() const {
    if (!engine::has_localizer(measure_)) return "";
    const Localizer& asked = measure_.localizer;
    const Measure search = engine::peak_search_of(measure_);
    const bool is_own = engine::has_own_windows(measure_);
    const bool has_counts =
        std::ranges::any_of(scores_.bins, [](const ScoredBin& bin) { return bin.trials > 0; });
    const auto named = [](std::string_view noun, const std::string& list) {
      return list.empty() ? fmt::format("the analysed {}", noun) : fmt::format("{} {}", noun, list);
    };
    return fmt::format(
        " That {} the peak of a collapsed localizer{}. The localizer was the mean of {}, weighted "
        "{}, at {}{}. Its peak was {}, from {}.",
        measure_.kind == MeasureKind::amplitude
            ? "was the time of"
            : fmt::format("window ran from {} relative to",
                          times(asked.around.start_ms, asked.around.end_ms)),
        is_own ? "" : ", at " + times(*asked.peak_ms, {}),
        asked.bins.empty() && scores_.bins.front().number == 0
            ? "the bins behind the difference wave"
            : named("bins", asked.bins),
        has_counts ? "by their accepted trials" : "equally", named("channels", asked.channels),
        is_own ? "" : ", averaged over participants",
        peak_definition(search, search.neighborhood * 1000 / facts_.axis.rate_hz),
        times(search.window.start_ms, search.window.end_ms));
  }

  [[nodiscard]] std::string waveforms() const {
    std::vector<std::string> bins;
    for (const ScoredBin& bin : scores_.bins) {
      bins.push_back(trim(bin.label).empty() ? std::to_string(bin.number)
                                             : fmt::format("{} ({})", bin.number, trim(bin.label)));
    }
    std::vector<std::string> channels;
    for (const ScoredChannel& channel : scores_.channels) {
      channels.emplace_back(trim(channel.label));
      const auto cluster = std::ranges::find(selection_.clusters, channel.label, &Cluster::label);
      if (cluster != selection_.clusters.end()) {
        channels.back() +=
            fmt::format(" (the mean of {})", fmt::join(split(cluster->channels, ','), ", "));
      }
    }
    const std::string where =
        channels.size() > most_listed ? counted(channels.size(), "channel") : listed(channels);
    if (scores_.bins.front().number == 0)
      return fmt::format("Scores were taken at {} in the difference wave {}.", where,
                         scores_.bins.front().label);
    return fmt::format("{} were taken at {} in {}.",
                       facts_.takes_every_sample ? "Samples" : "Scores", where,
                       bins.size() > most_listed
                           ? counted(bins.size(), "bin")
                           : fmt::format("bin{} {}", bins.size() == 1 ? "" : "s", listed(bins)));
  }

  [[nodiscard]] std::string min_trials() const {
    if (selection_.min_trials == 0) return "";
    return fmt::format("Bins with fewer than {} were left out.",
                       counted(selection_.min_trials, "accepted trial"));
  }

  [[nodiscard]] std::string interval(const Baseline& asked) const {
    if (std::isinf(asked.start_ms)) return "up to " + times(asked.end_ms, {});
    if (std::isinf(asked.end_ms)) return fmt::format("from {} on", times(asked.start_ms, {}));
    return "from " + times(asked.start_ms, asked.end_ms);
  }

  [[nodiscard]] std::string baseline() const {
    if (!placement_.baseline) return "No baseline was subtracted.";
    constexpr std::array<std::string_view, 3> periods{"the prestimulus period",
                                                      "the poststimulus period", "the whole epoch"};
    const Baseline& asked = measure_.baseline;
    std::string when = "from " + times(placement_.baseline->start_ms, placement_.baseline->end_ms);
    if (facts_.axes_differ) {
      when = asked.kind == Baseline::Kind::interval
                 ? interval(asked)
                 : fmt::format("of {}", periods.at(static_cast<std::size_t>(asked.kind)));
    }
    return fmt::format("The baseline was the mean voltage {}.", when);
  }

  [[nodiscard]] std::string upsampling() const {
    if (measure_.interp == 1) return "Waveforms were not interpolated.";
    return fmt::format("Waveforms were upsampled by a factor of {} with a cubic spline.",
                       measure_.interp);
  }

  [[nodiscard]] std::string convention() const {
    if (measure_.convention == Convention::continuous) {
      return "Times were not rounded to samples: the waveform was taken as the straight lines "
             "between its points (the “continuous” convention).";
    }
    if (engine::has_floor(measure_.kind))
      return "The window and baseline were rounded to samples as in ERPLAB 13.00 (the “erplab” "
             "convention), and crossings and areas were exact between samples.";
    if (measure_.convention == Convention::merp)
      return "Rounding and ties followed ERPSS's merp (the “merp” convention).";
    return "Rounding and ties followed ERPLAB 13.00's Measurement Tool (the “erplab” "
           "convention).";
  }

  const Measure& measure_;
  const Selection& selection_;
  const Transform& transform_;
  const RequestScores& scores_;
  const RunFacts& facts_;
  engine::Grid grid_;
  engine::Placement placement_;
};

// What holds for most requests is said once, unless one of the others is silent on the matter.
RequestWriter::Details usual_details(const std::vector<RequestWriter::Details>& details) {
  RequestWriter::Details usual;
  for (std::size_t i = 0; i < usual.size(); ++i) {
    std::map<std::string, std::size_t> counts;
    for (const RequestWriter::Details& own : details) {
      if (2 * ++counts[own[i]] > details.size()) usual[i] = own[i];
    }
    if (counts.contains("")) usual[i].clear();
  }
  return usual;
}

}  // namespace

std::string methods_of(const Plan& plan, const RunFacts& facts, std::string_view analysis) {
  std::vector<std::string> openings;
  std::vector<RequestWriter::Details> details;
  for (std::size_t r = 0; r < (facts.describes_first_request ? 1 : plan.requests.size()); ++r) {
    const RequestWriter writer(plan.requests[r], facts.descriptions[r], facts);
    openings.push_back(writer.opening());
    details.push_back(writer.details());
  }
  const RequestWriter::Details usual = usual_details(details);

  const std::string rate = facts.axes_differ           ? ", which differed in rate or epoch,"
                           : !facts.processing.empty() ? ""
                           : facts.descriptions[0].time_unit == "ms"
                               ? fmt::format(" sampled at {} Hz", rounded_text(facts.axis.rate_hz))
                               : "";
  std::vector<std::string> sentences{
      fmt::format("{}{} {} {} with erpmeter {}.", counted(facts.files, facts.noun), rate,
                  facts.files == 1 ? "was" : "were",
                  facts.takes_every_sample ? "analysed" : "scored", version())};
  sentences.push_back(facts.processing);
  sentences.push_back(facts.epoch_choice);
  for (std::size_t r = 0; r < openings.size(); ++r) {
    sentences.push_back(openings[r]);
    for (std::size_t i = 0; i < details[r].size(); ++i) {
      if (details[r][i] != usual[i]) sentences.push_back(details[r][i]);
    }
  }
  for (std::size_t i = 0; i < usual.size(); ++i) {
    const bool has_exception =
        std::ranges::any_of(details, [&](const auto& own) { return own[i] != usual[i]; });
    sentences.push_back(has_exception && !usual[i].empty()
                            ? "Unless stated otherwise, " + lower_ascii(usual[i].substr(0, 1)) +
                                  usual[i].substr(1)
                            : usual[i]);
  }
  sentences.emplace_back(analysis);
  std::erase(sentences, "");
  return one_line(fmt::format("{}", fmt::join(sentences, " ")));
}

std::string processing_methods(std::size_t people, std::string_view noun, std::string_view steps,
                               const EpochChoice* epochs) {
  std::string text = fmt::format("{} {} processed with erpmeter {}. {}", counted(people, noun),
                                 people == 1 ? "was" : "were", version(), steps);
  if (epochs != nullptr)
    text += fmt::format(" The epochs of each bin were averaged. {}", epoch_methods(*epochs));
  return std::string(trim(text));
}

}  // namespace erpmeter::report
