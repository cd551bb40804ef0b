#include "report/text/group_tests.hpp"
#include "report/text/pointwise.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {
namespace {

using engine::Correction;

// Empty if the test could have found something.
std::string hopelessness_of(const PointwiseRun& run) {
  const engine::PointwiseTest& test = run.test;
  if (!run.options.has_draws() || test.least_possible_p() <= run.options.alpha) return "";
  return fmt::format("with {} permutations, no data could give a p below {}", test.draws,
                     bounded_text(test.least_possible_p(), 3));
}

class PointwiseWriter {
 public:
  explicit PointwiseWriter(const PointwiseRun& run)
      : run_(run),
        test_(run.test),
        options_(run.options),
        wave_(run.waves.topic().bin_label),
        groups_(run.design.group_names) {
    const engine::GroupPart& part = run.waves.part();
    if (!test_.is_f() && !engine::is_pair(part.terms)) return;
    for (const ScoredBin& bin : part.descriptions[0].bins)
      bins_.push_back(engine::name_of_bin(bin.label, bin.number));
  }

  [[nodiscard]] std::vector<std::string> sentences() const {
    if (options_.correction == Correction::cluster) return cluster_sentences();
    return {options_.correction == Correction::tfce ? tfce_sentence() : sentence_on_points()};
  }

  [[nodiscard]] std::string methods() const {
    std::string text = fmt::format("{} {}", statistic_methods(), correction_methods());
    if (!run_.neighbors.empty()) text += " " + run_.neighbors;
    return text;
  }

 private:
  [[nodiscard]] std::string claim(bool is_found) const {
    std::string_view verb = is_found ? "differed" : "did not differ significantly";
    const std::string_view side = options_.tail == Tail::two ? "" : ", one-tailed";
    if (!groups_.empty()) return fmt::format("{} {} in {}{}", listed(groups_), verb, wave_, side);
    if (!bins_.empty()) return fmt::format("{} {}{}", listed(bins_), verb, side);
    return fmt::format("{} {} from zero{}", wave_, verb, side);
  }

  [[nodiscard]] std::string time_of(std::size_t sample) const {
    return rounded_text(run_.waves.window_ms()[sample]);
  }

  [[nodiscard]] std::string name_of_channel(std::size_t place) const {
    const std::string_view label = run_.label_of_channel(place);
    return fmt::format("{}{}", parse_integer(label) ? "channel " : "", label);
  }

  [[nodiscard]] std::string extent_of(const engine::PointSet& set) const {
    constexpr std::size_t most_labels = 6;
    std::vector<std::string> labels;
    for (const std::size_t place : set.channels) labels.push_back(name_of_channel(place));
    return fmt::format(
        "{}{} {} at {}", time_of(set.first_sample),
        set.first_sample == set.last_sample ? "" : " to " + time_of(set.last_sample),
        run_.time_unit(),
        labels.size() > most_labels ? counted(labels.size(), "channel") : listed(labels));
  }

  [[nodiscard]] std::string statistic_at(std::size_t point) const {
    const double df = test_.dfs[point];
    return fmt::format("{} = {:.2f} at {}, {} {}",
                       test_.is_f() ? fmt::format("F({}, {})", df, test_.error_df())
                                    : fmt::format("t({})", df_text(df)),
                       test_.statistics[point], name_of_channel(point / test_.samples),
                       time_of(point % test_.samples), run_.time_unit());
  }

  [[nodiscard]] std::string_view letter() const { return test_.is_f() ? "F" : "t"; }

  [[nodiscard]] std::string direction_of(const engine::PointCluster& cluster) const {
    if (test_.is_f()) return "";
    const std::vector<std::string>& compared = groups_.empty() ? bins_ : groups_;
    if (compared.empty()) return "";
    return fmt::format(" ({} was more {})", compared.front(),
                       cluster.mass > 0 ? "positive" : "negative");
  }

  [[nodiscard]] std::vector<std::string> cluster_sentences() const {
    std::vector<std::string> all;
    for (const engine::PointCluster& cluster : test_.clusters) {
      if (cluster.p > options_.alpha) break;
      all.push_back(
          fmt::format("{} (cluster {}); the cluster spanned about {}, with a mass of {}{}.",
                      claim(true), p_text(cluster.p), extent_of(cluster),
                      rounded_text(cluster.mass), direction_of(cluster)));
    }
    if (test_.clusters.empty())
      return {claim(false) + "; no point was extreme enough for a cluster."};
    if (!all.empty()) return all;
    return {fmt::format("{} (largest cluster: mass {}, {}).", claim(false),
                        rounded_text(test_.clusters[0].mass), p_text(test_.clusters[0].p))};
  }

  [[nodiscard]] std::string tfce_sentence() const {
    const bool is_found = test_.significant.points > 0;
    return fmt::format(
        "{} (TFCE, smallest {}){}.", claim(is_found), p_text(std::ranges::min(test_.p_corrected)),
        is_found ? fmt::format("; the points with p ≤ {} spanned about {}",
                               level_text(options_.alpha), extent_of(test_.significant))
                 : "");
  }

  [[nodiscard]] std::string sentence_on_points() const {
    const engine::PointSet& found = test_.significant;
    const std::string rule =
        options_.has_draws()
            ? fmt::format("{}max-corrected p ≤ {}", letter(), level_text(options_.alpha))
            : fmt::format("false discovery rate {}", level_text(options_.alpha));
    return fmt::format(
        "{} at {} of {} ({}){}; the most extreme was {}, corrected {}.", claim(found.points > 0),
        found.points > 0 ? std::to_string(found.points) : "any", counted(test_.p.size(), "point"),
        rule, found.points > 0 ? ", within " + extent_of(found) : "",
        statistic_at(test_.most_extreme), p_text(test_.p_corrected[test_.most_extreme]));
  }

  [[nodiscard]] std::string statistic_methods() const {
    const std::string points = fmt::format("At each of these {}", counted(test_.p.size(), "point"));
    if (test_.is_f())
      return fmt::format("{}, {} were compared by a repeated-measures F (n = {}).", points,
                         listed(bins_), run_.waves.people());
    const std::string_view tails = options_.tail == Tail::two ? "two-tailed"
                                   : options_.tail == Tail::greater
                                       ? "one-tailed, for a positive t"
                                       : "one-tailed, for a negative t";
    if (!groups_.empty())
      return fmt::format("{}, {} was compared between groups ({}) by Welch's t (n = {}; {}).",
                         points, wave_, groups_of(run_.design),
                         fmt::join(run_.waves.group_sizes(), " and "), tails);
    return fmt::format("{}, {} was tested against zero by a t test (n = {}; {}).", points, wave_,
                       run_.waves.people(), tails);
  }

  [[nodiscard]] std::string kept_of_each_draw() const {
    if (options_.correction == Correction::tmax)
      return fmt::format("Each {0} was compared with the most extreme {0} of all points", letter());
    if (options_.correction == Correction::tfce)
      return fmt::format(
          "{} was given threshold-free cluster enhancement (extent to the power 0.5, height to the "
          "power 2, in steps of {:g}), and compared with the most extreme such score of all points",
          test_.is_f() ? "The square root of each F" : "Each t", options_.tfce_step);
    return fmt::format(
        "Adjacent points {}whose {} went beyond {:.3f} (uncorrected p < {}) formed clusters. Each "
        "cluster's mass, the sum of its {}, was compared with the largest",
        test_.design.is_two_sided && !test_.is_f() ? "of one sign " : "", letter(), test_.threshold,
        level_text(options_.threshold_p), letter());
  }

  [[nodiscard]] std::string correction_methods() const {
    if (!options_.has_draws()) {
      return fmt::format(
          "The p values{} were adjusted for the false discovery rate by {}'s method.",
          test_.is_f() ? ", with Greenhouse and Geisser's correction," : "",
          options_.correction == Correction::fdr ? "Benjamini and Hochberg"
                                                 : "Benjamini and Yekutieli");
    }
    const std::string_view shuffle = test_.is_f() ? "reordered the bins within each participant"
                                     : groups_.empty() ? "flipped the signs of participants' waves"
                                                       : "shuffled the group labels";
    return fmt::format("{} in each permutation, which {} ({}).", kept_of_each_draw(), shuffle,
                       draws_text(test_.draws, test_.is_exact, options_.seed));
  }

  const PointwiseRun& run_;
  const engine::PointwiseTest& test_;
  const engine::PointwiseOptions& options_;
  const std::string& wave_;
  const std::vector<std::string>& groups_;
  std::vector<std::string> bins_;  // if the test compares them with each other
};

}  // namespace

std::string pointwise_subject(const PointwiseRun& run) {
  const std::string groups = groups_of(run.design);
  return one_line(run.waves.topic().bin_label + (groups.empty() ? "" : ", " + groups));
}

std::vector<std::string> pointwise_sentences(const PointwiseRun& run) {
  std::vector<std::string> sentences = PointwiseWriter(run).sentences();
  if (const std::string fault = hopelessness_of(run); !fault.empty())
    sentences.push_back(fmt::format("But {}.", fault));
  std::ranges::transform(sentences, sentences.begin(), one_line);
  return sentences;
}

std::string_view limits_of(Correction correction) {
  if (correction == Correction::tmax)
    return "A point that passes is significant by itself. One that does not may still have an "
           "effect, so the first point that passes is no onset.";
  if (correction == Correction::cluster)
    return "A cluster's p is about the window and channels as a whole. It does not show an effect "
           "at any one time or channel, nor where an effect begins or ends.";
  if (correction == Correction::tfce)
    return "A TFCE p is about the window and channels as a whole. It does not show an effect at "
           "any one time or channel, nor where an effect begins or ends.";
  return "The correction limits the expected share of false points among those that pass, so no "
         "single one of them is certain.";
}

Findings pointwise_findings(const PointwiseRun& run) {
  Findings findings{.results = point_table(run), .methods = PointwiseWriter(run).methods()};
  findings.results.sentences = pointwise_sentences(run);
  if (const std::string fault = hopelessness_of(run); !fault.empty())
    findings.warnings.push_back(fmt::format(
        "{}; {}", fault, run.test.is_exact ? "test more people" : "give --draws 10000 or more"));
  if (!run.neighbors.empty()) findings.headlines.push_back(one_line(run.neighbors));
  std::ranges::copy(findings.results.sentences, std::back_inserter(findings.headlines));
  if (run.test.significant.points > 0)
    findings.headlines.emplace_back(limits_of(run.options.correction));
  return findings;
}

}  // namespace erpmeter::report
