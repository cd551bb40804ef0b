// What a methods section says of epochs, equations and filters.
#include "base/errors.hpp"
#include "base/names.hpp"
#include "engine/epochs/binning.hpp"
#include "engine/equations/parser.hpp"
#include "engine/request/validate.hpp"
#include "report/text/methods.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {

std::string equation_methods(const Transform& transform) {
  constexpr std::size_t most_quoted = 4;
  std::vector<std::string> parts;
  for (const engine::StatementList& list : engine::parse_equations(transform)) {
    std::vector<std::string> lines;
    lines.reserve(list.statements.size());
    for (const engine::Statement& statement : list.statements) lines.push_back(statement.source);
    parts.push_back(counted(lines.size(), fmt::format("{} equation", noun_of(list.subject))));
    if (lines.size() <= most_quoted) parts.back() += fmt::format(" ({})", fmt::join(lines, "; "));
  }
  return parts.empty() ? "" : fmt::format("Before measuring, we applied {}.", listed(parts));
}

std::string filter_methods(const Transform& transform) {
  if (!engine::has_filter(transform)) return "";
  std::string text = "Waveforms";
  if (!transform.filter_bins.empty()) text += " in bins " + transform.filter_bins;
  if (!transform.filter_channels.empty()) text += " at channels " + transform.filter_channels;
  if (transform.remove_dc)
    text +=
        engine::has_cutoff(transform) ? " had their mean removed and" : " had their mean removed.";
  if (!engine::has_cutoff(transform)) return text;

  const bool is_band = transform.lowpass_hz && transform.highpass_hz;
  const std::string cutoffs =
      is_band ? fmt::format("cutoffs {} and {}", *transform.highpass_hz, *transform.lowpass_hz)
              : fmt::format("cutoff {}",
                            transform.lowpass_hz.value_or(transform.highpass_hz.value_or(0)));
  const std::string shape =
      transform.design == FilterDesign::fir
          ? fmt::format("Hamming-windowed FIR of order {}, nominal {} Hz", transform.order, cutoffs)
          : fmt::format("Butterworth, half-amplitude {} Hz, {} dB/octave", cutoffs,
                        6 * transform.order);
  const char* single = transform.lowpass_hz ? "low" : "high";
  return fmt::format("{} were {}-pass filtered (zero-phase {}).", text, is_band ? "band" : single,
                     shape);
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
