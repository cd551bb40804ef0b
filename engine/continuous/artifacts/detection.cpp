#include "engine/continuous/artifacts/detection.hpp"

#include <cmath>
#include <numeric>

#include "engine/continuous/artifacts/marks.hpp"
#include "engine/continuous/artifacts/scans.hpp"
#include "engine/continuous/signal/spatial.hpp"

namespace erpmeter::engine {
namespace {

// Of one channel in one epoch.
struct Finding {
  double score = -1;  // infinite if a sample is not finite
  Segment stretch{};
};

// [epoch][channel]
std::vector<Finding> scan_epochs(const Executor& executor, const EpochTest& test,
                                 const Signal& epochs, std::size_t length) {
  const std::size_t channels = epochs.channels.size();
  std::vector<Finding> findings(epochs.samples / length * channels);
  const auto scan_some = [&](std::size_t first, std::size_t end) {
    Buffer<float> frames(length * channels);
    Buffer<double> scratch(test.scans().front().rows() * executor.lane_width());
    std::vector<double> scores(channels);
    std::vector<double> firsts(channels);
    for (std::size_t epoch = first; epoch < end; ++epoch) {
      epochs.load(epoch * length, length, frames.data());
      for (const lanes::ArtifactScan& scan : test.scans()) {
        executor.frame_kernels().scan(scan, frames.data(), channels, scores.data(), firsts.data(),
                                      scratch.data());
        for (std::size_t c = 0; c < channels; ++c) {
          const double score = std::isnan(scores[c]) ? HUGE_VAL : test.shown(scores[c]);
          if (Finding& worst = findings[epoch * channels + c]; score > worst.score)
            worst = {score, test.stretch_of(scan, scores[c], firsts[c])};
        }
      }
    }
  };
  constexpr std::size_t epochs_per_grain = 8;
  executor.for_each_piece(epochs.samples / length, epochs_per_grain, scan_some);
  return findings;
}

// Rounding must not carry a score across the limit.
float on_its_side(double score, const EpochTest& test) {
  auto rounded = static_cast<float>(std::min<double>(score, HUGE_VALF));
  while ((rounded > test.limit()) != test.fails(score) && std::isfinite(rounded))
    rounded = std::nextafter(rounded, test.fails(score) ? HUGE_VALF : -HUGE_VALF);
  return rounded;
}

// The worst, a typical failure, and the two nearest the limit on each side of it.
std::vector<std::size_t> telling_epochs(const TestAudit& audit) {
  std::vector<std::size_t> order(audit.scores.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) { return audit.scores[i]; });
  const auto failed =
      std::ranges::count_if(audit.scores, [&](float score) { return score > audit.limit; });
  std::vector<std::size_t> chosen;
  for (const std::ptrdiff_t place :
       std::set<std::ptrdiff_t>{0, failed / 2, failed - 2, failed - 1, failed, failed + 1}) {
    if (place >= 0 && place < std::ssize(order)) chosen.push_back(order[place]);
  }
  return chosen;
}

void add_to_audit(const std::vector<Finding>& findings, const EpochTest& test, const Signal& epochs,
                  std::size_t length, TestAudit& audit) {
  const std::size_t channels = epochs.channels.size();
  const auto worst_of = [&](std::size_t epoch) {
    const std::span own(&findings[epoch * channels], channels);
    return static_cast<std::size_t>(std::ranges::max_element(own, {}, &Finding::score) -
                                    own.begin());
  };
  for (const Channel& channel : epochs.channels) audit.failures.emplace_back(channel.label, 0);
  for (std::size_t i = 0; i < findings.size(); ++i)
    audit.failures[i % channels].second += test.fails(findings[i].score) ? 1 : 0;
  for (std::size_t epoch = 0; epoch < epochs.samples / length; ++epoch)
    audit.scores.push_back(on_its_side(findings[epoch * channels + worst_of(epoch)].score, test));
  for (const std::size_t epoch : telling_epochs(audit)) {
    const std::size_t worst = worst_of(epoch);
    const Buffer<float> frames = epochs.frames(epoch * length, length);
    std::vector<float> samples(length);
    for (std::size_t i = 0; i < length; ++i) samples[i] = frames[i * channels + worst];
    audit.examples.push_back({epoch, epochs.channels[worst].label,
                              findings[epoch * channels + worst].stretch, std::move(samples)});
  }
}

void note_untested(const EpochTest& test, Eeg& eeg, Texts& warnings) {
  const std::size_t untested = test.untested_samples();
  if (untested == 0) return;
  const std::string note =
      fmt::format("as in ERPLAB, its windows leave {:.0f} ms of each epoch untested",
                  static_cast<double>(untested) * 1000 / eeg.signal.rate_hz);
  eeg.note(note);
  if (untested * 10 > test.period().count)
    warnings.push_back(note + "; a shorter stride tests more");
}

}  // namespace

TestAudit detect_artifacts(const Executor& executor, const DetectArtifacts& step, Eeg& eeg,
                           Warnings& warnings) {
  Epoching& epoching = *eeg.epoching;
  const std::vector<bool> chosen = chosen_channels(eeg.signal, step.channels, warnings.once);
  const EpochTest test(step, epoching, eeg.signal.rate_hz, warnings.once);
  note_untested(test, eeg, warnings.once);
  eeg.signal = cheap_to_load(executor, eeg.signal, eeg.segments());
  const Signal tested = only_channels(eeg.signal, chosen);
  const std::vector<Finding> findings = scan_epochs(executor, test, tested, epoching.length());
  TestAudit audit{"", step, test.period(), test.limit()};
  add_to_audit(findings, test, tested, epoching.length(), audit);
  for (std::size_t epoch = 0; epoch < epoching.cuts.size(); ++epoch)
    audit.was_marked.push_back(epoching.is_marked(epoch));

  Marks& marks = epoching.manual_marks();
  std::set<std::size_t> with_gaps;
  for (std::size_t i = 0; i < findings.size(); ++i) {
    if (!test.fails(findings[i].score)) continue;
    const std::size_t epoch = i / tested.channels.size();
    marks.epochs[epoch] = true;
    marks.channels[epoch].push_back(tested.channels[i % tested.channels.size()].label);
    eeg.home_of(epoch).flag |= bits_of_flags(step.flags);
    if (std::isinf(findings[i].score)) with_gaps.insert(epoch);
  }
  if (!with_gaps.empty())
    warnings.about_file.push_back(fmt::format("marked {} with samples that are not finite numbers",
                                              counted(with_gaps.size(), "epoch")));
  return audit;
}

}  // namespace erpmeter::engine
