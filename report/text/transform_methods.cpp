// What a methods section says of epochs, equations and filters.
#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/names.hpp"
#include "engine/epochs/binning.hpp"
#include "engine/equations/parser.hpp"
#include "engine/request/validate.hpp"
#include "engine/transform/filter_response.hpp"
#include "report/text/methods.hpp"
#include "report/text/numbers.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {

namespace {

std::string frequencies_text(std::string_view noun, const std::vector<double>& all_hz) {
  std::vector<std::string> texts;
  texts.reserve(all_hz.size());
  for (const double hz : all_hz) texts.push_back(frequency_text(hz));
  return fmt::format("{}{} {} Hz", noun, texts.size() > 1 ? "s" : "", listed(texts));
}

std::string butterworth_text(std::optional<double> highpass_hz, std::optional<double> lowpass_hz,
                             int order, double rate_hz) {
  std::vector<double> cutoffs_hz;
  std::vector<double> half_power_hz;
  for (const bool is_highpass : {true, false}) {
    const std::optional<double>& hz = is_highpass ? highpass_hz : lowpass_hz;
    if (!hz) continue;
    cutoffs_hz.push_back(*hz);
    half_power_hz.push_back(engine::half_power_hz(*hz, order, rate_hz, is_highpass));
  }
  return fmt::format("Butterworth, half-amplitude cutoff{} {} Hz, {} dB/octave, {}",
                     cutoffs_hz.size() > 1 ? "s" : "", fmt::join(cutoffs_hz, " and "), 6 * order,
                     frequencies_text("half-power cutoff", half_power_hz));
}

std::vector<engine::FilterStage> stages_of(const Transform& one_filter, double rate_hz) {
  std::vector<std::string> already_given;
  return engine::design_filters(one_filter, rate_hz, already_given);
}

// Those that the filter has.
std::string true_cutoffs(const std::vector<engine::FilterSlope>& slopes) {
  using engine::FilterSlope;
  std::string text;
  for (const auto& [noun, cutoff] :
       {std::pair("half-amplitude cutoff", &FilterSlope::half_amplitude_hz),
        std::pair("half-power cutoff", &FilterSlope::half_power_hz)}) {
    std::vector<double> found_hz;
    for (const FilterSlope& slope : slopes) {
      if (slope.*cutoff) found_hz.push_back(*(slope.*cutoff));
    }
    if (!found_hz.empty()) text += ", " + frequencies_text(noun, found_hz);
  }
  return text;
}

// An FIR filter's true cutoffs can be far from the nominal ones, and it has no one roll-off.
std::string windowed_text(const Transform& transform, double rate_hz) {
  Transform alone = transform;
  alone.notch.reset();
  const std::vector<double> nominal_hz = [&] {
    std::vector<double> all = engine::frequencies_of(alone);
    std::ranges::sort(all);
    return all;
  }();
  std::string text =
      fmt::format("Hamming-windowed FIR of order {}, nominal cutoff{} {} Hz", transform.order,
                  nominal_hz.size() > 1 ? "s" : "", fmt::join(nominal_hz, " and "));
  if (nominal_hz.back() >= rate_hz / 2) return text;
  return text + true_cutoffs(engine::slopes_of(alone, stages_of(alone, rate_hz), rate_hz));
}

// The two slopes overlap, so the sum is shallower than either.
std::string stop_band_text(const Notch& band, int order, double rate_hz) {
  std::string text = fmt::format(
      "the sum of a Butterworth low-pass at {} Hz and a high-pass at {} Hz, each of {} dB/octave",
      band.hz, *band.upper_hz, 6 * order);
  if (band.upper_hz >= rate_hz / 2) return text;
  const Transform alone{.order = order, .notch = band};
  const std::vector<engine::FilterStage> stages = stages_of(alone, rate_hz);
  const double middle_hz = engine::middle_hz(band, rate_hz);
  return fmt::format("{}, passing {:.2g}% at {:.1f} Hz{}", text,
                     100 * engine::gain_at(stages, middle_hz, rate_hz), middle_hz,
                     true_cutoffs(engine::slopes_of(alone, stages, rate_hz)));
}

std::string notch_text(const Transform& transform, double rate_hz) {
  const Notch& notch = *transform.notch;
  if (notch.upper_hz)
    return fmt::format("band-stop filtered (zero-phase, {})",
                       stop_band_text(notch, transform.order, rate_hz));
  return fmt::format(
      "notch filtered at {} Hz (zero-phase Gaussian FIR of 361 taps, {:.3g} Hz wide at half "
      "amplitude and {:.3g} Hz at half power)",
      notch.hz, engine::notch_width_hz(rate_hz, 0.5),
      engine::notch_width_hz(rate_hz, std::sqrt(0.5)));
}

}  // namespace

std::string equation_methods(const Transform& transform, std::string_view opening) {
  constexpr std::size_t most_quoted = 4;
  std::vector<std::string> parts;
  for (const engine::StatementList& list : engine::parse_equations(transform)) {
    std::vector<std::string> lines;
    lines.reserve(list.statements.size());
    for (const engine::Statement& statement : list.statements) lines.push_back(statement.source);
    parts.push_back(counted(lines.size(), fmt::format("{} equation", noun_of(list.subject))));
    if (lines.size() <= most_quoted) parts.back() += fmt::format(" ({})", fmt::join(lines, "; "));
  }
  return parts.empty() ? "" : fmt::format("{} applied {}.", opening, listed(parts));
}

std::string filter_methods(const Transform& transform, double rate_hz, std::string_view subject,
                           std::string_view level) {
  if (!engine::has_filter(transform)) return "";
  std::string text(subject);
  if (!transform.filter_bins.empty()) text += " in bins " + transform.filter_bins;
  if (!transform.filter_channels.empty()) text += " at channels " + transform.filter_channels;
  std::vector<std::string> parts;
  if (transform.remove_dc) parts.push_back(fmt::format("had their {} removed", level));
  if (transform.lowpass_hz || transform.highpass_hz) {
    const char* kind = !transform.highpass_hz ? "low" : transform.lowpass_hz ? "band" : "high";
    parts.push_back(fmt::format("were {}-pass filtered (zero-phase {})", kind,
                                transform.design == FilterDesign::fir
                                    ? windowed_text(transform, rate_hz)
                                    : butterworth_text(transform.highpass_hz, transform.lowpass_hz,
                                                       transform.order, rate_hz)));
  }
  if (transform.notch) parts.push_back("were " + notch_text(transform, rate_hz));
  return fmt::format("{} {}.", text, listed(parts));
}

std::string epoch_methods(const EpochChoice& choice) {
  constexpr std::array<std::string_view, 3> criteria{
      "Epochs that were marked for rejection were left out",
      "Only epochs that were marked for rejection were used", "Rejection marks were ignored"};
  using engine::Subset;
  const Subset subset = engine::parse_subset(choice.epochs);
  std::string text = subset.kind == Subset::Kind::listed
                         ? fmt::format("Epochs {} were used", choice.epochs)
                         : std::string(criteria.at(static_cast<std::size_t>(choice.criterion)));
  text += fmt::format("; those with a boundary or a disabled event were {}.",
                      choice.keep_boundary ? "kept" : "excluded");
  if (subset.kind == Subset::Kind::random)
    text += fmt::format(" Of the rest, {} in each bin were drawn at random (seed {}).",
                        subset.count, choice.seed);
  if (subset.kind == Subset::Kind::odd || subset.kind == Subset::Kind::even)
    text += fmt::format(" Of the rest, the {} ones in each bin were used.", keyword(choice.epochs));
  return text;
}

}  // namespace erpmeter::report
