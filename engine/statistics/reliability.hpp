// How well scores tell people apart, and what more trials would gain.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/moments.hpp"
#include "base/names.hpp"
#include "engine/epochs/binning.hpp"
#include "engine/scoring/scorer.hpp"
#include "engine/statistics/topic.hpp"

namespace erpmeter::engine {

// The usual one is analytic for a linear score, and else from a bootstrap.
enum class SmeMethod : std::uint8_t { usual, bootstrap };
inline constexpr Names<SmeMethod, 2> sme_method_names{"sme", {"auto", "bootstrap"}};

struct ReliabilityOptions {
  std::string contrast{};  // of scores
  std::uint64_t draws = 5000;
  std::uint64_t seed = 1;
  SmeMethod method = SmeMethod::usual;
  std::vector<int> trial_counts{};
};

// One score of one person. Without a value, or with a bin of one epoch, it has no SME.
struct PersonScore {
  Topic topic;
  double value = no_number;
  double trials = 0;  // of its smallest bin
  bool is_analytic = false;
  double sme = no_number;
  std::vector<double> smes_by_trials{};
  Buffer<double> halves{};  // [half][draw]
};

struct PersonScores {
  Measurement average;
  std::vector<PersonScore> scores;  // by request, bin and channel
};

// `person` makes the splits their own.
PersonScores score_person(const Executor& executor, const Scorer& scorer,
                          const BinnedEpochs& epochs, std::size_t person,
                          const ReliabilityOptions& options, Warnings& warnings);

// Takes the same score of one person after another.
class Reliability {
 public:
  Reliability(const PersonScore& first, std::uint64_t draws);

  void add(const PersonScore& score);

  [[nodiscard]] const Topic& topic() const { return topic_; }
  [[nodiscard]] bool is_analytic() const { return is_analytic_; }
  [[nodiscard]] std::size_t people() const { return values_.count; }
  [[nodiscard]] std::size_t left_out() const { return left_out_; }
  [[nodiscard]] double mean_trials() const { return people() > 0 ? trials_.mean : no_number; }
  [[nodiscard]] double fewest_trials() const { return fewest_trials_; }

  [[nodiscard]] double variance() const { return values_.sd() * values_.sd(); }
  [[nodiscard]] double rms_sme() const { return root_of(squared_smes_); }
  [[nodiscard]] double from_sme() const;

  struct SplitHalf {
    double r = no_number;  // the mean over the draws
    double corrected = no_number;
    double low = no_number;  // the 2.5% and 97.5% points of r
    double high = no_number;
    std::uint64_t unscored = 0;  // people without a score, summed over the draws
  };
  [[nodiscard]] SplitHalf split_half() const;

  // The argument is a place among the trial counts.
  [[nodiscard]] double rms_sme_at(std::size_t count) const { return root_of(by_trials_[count]); }
  [[nodiscard]] double true_variance() const;
  [[nodiscard]] double variance_at(std::size_t count) const;

 private:
  // Over the people of one draw.
  struct Sums {
    double count;
    double x;
    double y;
    double xx;
    double yy;
    double xy;
  };

  static double root_of(const Moments& squares);

  Topic topic_;
  bool is_analytic_;
  std::size_t left_out_ = 0;
  double fewest_trials_ = no_number;
  Moments trials_;
  Moments values_;
  Moments squared_smes_;
  std::vector<Moments> by_trials_;
  double origin_ = no_number;  // the first person's value, from which the sums count
  Buffer<Sums> draws_;
};

}  // namespace erpmeter::engine
