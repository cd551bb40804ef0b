#include "commands/job/study_localizers.hpp"

#include "engine/request/adaptive.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"
#include "engine/scoring/own_windows.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::command {
namespace {

struct CollapsedTotal {
  engine::Collapser collapser;
  Buffer<double> sum{};  // its peak is that of the mean
};

struct CollapsedPerson {
  std::vector<Buffer<double>> waves;  // of each total; empty if the person has no trials for it
  Warnings warnings;
};

void add_up(std::vector<CollapsedTotal>& totals, FileStream& stream, const Needs& needs,
            Caller& caller) {
  const auto collapse = [&](engine::StoredErpset stored, Warnings& /*unheard*/) {
    const Erpset& first = stream.first();
    if (!engine::have_same_times(stored.erpset.axis, first.axis))
      refuse_data(
          "its times differ from those of {}, so there is no grand average to localize in; give "
          "--localizer person, or a plain window",
          utf8(first.path));
    if (needs.match != Match::nothing) engine::adopt_labels(stored.erpset, first);
    CollapsedPerson person;
    for (const CollapsedTotal& total : totals) {
      const auto found = total.collapser.collapse(stored, person.warnings);
      person.waves.push_back(found.is_empty() ? Buffer<double>() : found.wave());
    }
    return std::pair(utf8(stored.erpset.path), std::move(person));
  };
  stream.for_each<engine::StoredErpset>(collapse, [&](const auto& named) {
    const CollapsedPerson& person = named.second;
    caller.warn(named.first, person.warnings);
    for (std::size_t i = 0; i < totals.size(); ++i) {
      Buffer<double>& sum = totals[i].sum;
      sum.resize(stream.first().axis.times_ms.size(), 0);
      std::ranges::transform(person.waves[i], sum, sum.begin(), std::plus());
    }
  });
}

std::string set_peak(Measure& measure, const Buffer<double>& wave, const TimeAxis& axis,
                     const engine::Executor& executor, Caller& caller) {
  const std::string_view polarity =
      engine::polarity_names[engine::peak_search_of(measure).polarity];
  std::optional<double>& peak_ms = measure.localizer.peak_ms;
  peak_ms = engine::localize(executor, measure, axis, wave);
  if (!peak_ms)
    refuse_data(
        "the localizer has no local {} peak in window {}, or lacks samples there; widen the "
        "window, or change --localizer-polarity or --localizer-channels",
        polarity, engine::to_text(measure.window));
  const Measure plain = engine::with_fixed_window(measure);
  std::vector<std::string> given_later;
  at_place(fmt::format("--around {} from the localizer's peak at {:g} ms",
                       engine::to_text(measure.localizer.around), *peak_ms),
           [&] {
             engine::place(plain, axis, engine::Grid(axis, plain.interp, plain.convention),
                           given_later);
           });
  if (engine::has_opposite_sign(executor, measure, axis, wave))
    caller.warn("", {{},
                     {fmt::format("the localizer's {} peak lies on the other side of the baseline, "
                                  "and may be a mere ripple; look at it with --view",
                                  polarity)}});
  return fmt::format("The localizer's {} peak is at {} ms, so the window is {}", polarity,
                     report::rounded_text(*peak_ms), report::window_text(plain.window, "ms"));
}

}  // namespace

bool has_study_localizer(const Request& request) {
  return request.measure.localizer.scope == Localizer::Scope::study;
}

std::vector<std::string> localize_study(Plan& plan, FileStream& stream, const Needs& needs,
                                        const engine::Executor& executor, Caller& caller) {
  for (std::size_t i = 0; i < stream.roster().size(); ++i) {
    if (!stream.roster().can_read_again(i))
      refuse_usage("{}: a study's localizer reads each input twice; save this one as a file",
                   stream.roster().place(i));
  }
  std::vector<CollapsedTotal> totals;
  std::vector<std::pair<Measure*, std::size_t>> localized;  // with their totals
  for (Request& request : plan.requests) {
    if (!has_study_localizer(request)) continue;
    engine::Collapser own(executor, request, needs.compared);
    const auto same = std::ranges::find_if(
        totals, [&](const CollapsedTotal& other) { return own.gives_same_wave(other.collapser); });
    localized.emplace_back(&request.measure, same - totals.begin());
    if (same == totals.end()) totals.push_back({std::move(own)});
  }
  add_up(totals, stream, needs, caller);

  std::vector<std::string> sentences;
  for (const auto& [measure, total] : localized) {
    std::string sentence =
        set_peak(*measure, totals[total].sum, stream.first().axis, executor, caller);
    if (std::ranges::count(sentences, sentence) == 0) sentences.push_back(std::move(sentence));
  }
  return sentences;
}

}  // namespace erpmeter::command
