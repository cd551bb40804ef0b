#include "engine/continuous/ica/training.hpp"

#include <cmath>
#include <numeric>

#include "engine/continuous/artifacts/spans.hpp"
#include "engine/continuous/ica/infomax.hpp"
#include "engine/continuous/signal/spatial.hpp"
#include "engine/data/choices.hpp"

namespace erpmeter::engine {
namespace {

constexpr std::string_view unmixed = "used for ICA";

std::vector<bool> channels_to_unmix(const Signal& signal, const TrainIca& step, Texts& warnings) {
  std::vector<bool> chosen = chosen_channels(signal, step.channels, warnings);
  for (std::size_t i = 0; step.channels.empty() && i < chosen.size(); ++i)
    chosen[i] = signal.channels[i].unit == "µV";
  if (std::ranges::count(chosen, true) < 2)
    refuse_data("ICA needs two channels at least; list more in channels");
  return chosen;
}

Segments usable_stretches(const Eeg& eeg) {
  const Segments segments = eeg.segments();
  Segments bad;
  for (std::size_t epoch = 0; eeg.epoching && epoch < segments.size(); ++epoch) {
    if (eeg.epoching->is_marked(epoch)) bad.push_back(segments[epoch]);
  }
  const auto sample_at = [&](double latency) {
    return static_cast<std::size_t>(
        std::clamp(latency - 1, 0.0, static_cast<double>(eeg.signal.samples)));
  };
  for (const Event& event : eeg.epoching ? Events() : eeg.events()) {
    const std::size_t first = sample_at(event.latency);
    if (event.is_bad)
      bad.push_back({first, sample_at(event.latency + std::fmax(event.duration, 1)) - first});
  }
  return all_but(joined_spans(bad, 2), eeg.signal.samples);
}

// What the steps' own mixing of channels leaves. Rounding can hide that in the samples.
Index rank_after_steps(const Eeg& eeg, const std::vector<bool>& chosen) {
  const Matrix mixing = mixing_of(only_channels(eeg.impulses, chosen));
  const MatrixXd rows = from_plain(mixing);
  return mixing.values.empty() ? static_cast<Index>(chosen.size())
                               : principal_axes(rows * rows.transpose()).count_above(1e-11);
}

// The usual rule of thumb asks for 20 samples for each weight.
void check_amount(const Signal& data, Index sources, Texts& warnings) {
  constexpr double usual_samples = 20;
  const auto weights = static_cast<double>(sources * sources);
  const auto samples = static_cast<double>(data.samples);
  if (samples >= usual_samples * weights) return;
  const std::string shortage = fmt::format(
      "{:.1f} s of data are too little for {} components, which need about {:.0f} s at this rate; "
      "keep more data, or set rank = {:.0f}, which gives up the weakest part of the signal",
      samples / data.rate_hz, sources, std::ceil(usual_samples * weights / data.rate_hz),
      std::max(std::floor(std::sqrt(samples / usual_samples)), 2.0));
  if (samples < 2 * weights) refuse_data("{}", shortage);
  warnings.push_back(shortage);
}

Signal whitened(const Executor& executor, const Signal& data, const MatrixXd& whitening,
                const VectorXd& means) {
  const std::size_t padded = padded_channels(executor, whitening.rows());
  MatrixXd mixing = MatrixXd::Zero(static_cast<Index>(padded), whitening.cols() + 1);
  mixing.topRows(whitening.rows()) << whitening, -whitening * means;
  const Signal white =
      mixed(executor, data, to_plain(mixing), std::vector<Channel>(padded), unmixed);
  return cheap_to_load(executor, white, {{0, white.samples}});
}

// The data have variance 1 in every whitened direction, so a source has that of its weights.
Decomposition in_eeglabs_form(const MatrixXd& of_white, const MatrixXd& whitening,
                              const MatrixXd& coloring) {
  const MatrixXd weights = of_white * whitening;
  const MatrixXd maps = coloring * pseudo_inverse(of_white);
  std::vector<Index> order(weights.rows());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](Index i) { return maps.col(i).norm() * of_white.row(i).norm(); });
  VectorXd signs(weights.rows());
  for (Index i = 0; i < signs.size(); ++i)
    signs[i] = std::copysign(1, maps.col(order[i]).maxCoeff() + maps.col(order[i]).minCoeff());
  return {.weights = to_plain(signs.asDiagonal() * weights(order, Eigen::indexing::all)),
          .sphere = to_plain(MatrixXd::Identity(maps.rows(), maps.rows())),
          .maps = to_plain(maps(Eigen::indexing::all, order) * signs.asDiagonal())};
}

}  // namespace

Decomposition train_ica(const Executor& executor, const TrainIca& step, Eeg& eeg,
                        Warnings& warnings) {
  const std::vector<bool> chosen = channels_to_unmix(eeg.signal, step, warnings.once);
  eeg.signal = cheap_to_load(executor, eeg.signal, eeg.segments());
  const Signal data = spliced(only_channels(eeg.signal, chosen), usable_stretches(eeg));
  if (data.samples == 0)
    refuse_data("all of its data are marked as bad, so ICA has none; mark less before it");
  const Covariance covariance = covariance_of(executor, data, unmixed);
  constexpr double large_offset_uv = 1000;
  if (covariance.means.cwiseAbs().maxCoeff() > large_offset_uv)
    warnings.once.emplace_back(
        "its data still have offsets of over 1 mV, and their drift will take up components; put a "
        "high-pass filter first");
  const PrincipalAxes principal = principal_axes(covariance.matrix);
  // An amplitude of 3e-5 of the largest is no EEG, but rounding.
  const Index rank = std::min(principal.count_above(1e-9), rank_after_steps(eeg, chosen));
  if (rank < 2)
    refuse_data("its channels hold fewer than two different signals; list more in channels");
  const Index sources = std::min<Index>(rank, step.rank.value_or(rank));
  check_amount(data, sources, warnings.about_file);

  const VectorXd deviations = principal.variances.head(sources).cwiseSqrt();
  const MatrixXd axes = principal.axes.leftCols(sources);
  const MatrixXd whitening = deviations.cwiseInverse().asDiagonal() * axes.transpose();
  const Unmixing found =
      infomax(executor, whitened(executor, data, whitening, covariance.means), sources, step);
  const bool has_converged = found.gradient <= step.tolerance;
  eeg.note(fmt::format("{} from {} of rank {}, and {:.1f} s; {} after {}",
                       counted(sources, "component"), counted(data.channels.size(), "channel"),
                       rank, static_cast<double>(data.samples) / data.rate_hz,
                       has_converged ? "converged" : "not converged",
                       counted(found.iterations, "iteration")));
  if (!has_converged)
    warnings.about_file.push_back(
        fmt::format("it did not converge: after {} the gradient is {:.2g}, and not below {:g}; "
                    "raise iterations, lower rank, or train on a copy with a 1 Hz high-pass",
                    counted(found.iterations, "iteration"), found.gradient, step.tolerance));
  Decomposition ica = in_eeglabs_form(found.weights, whitening, axes * deviations.asDiagonal());
  ica.channels = labels_of(data.channels);
  return ica;
}

}  // namespace erpmeter::engine
