#include "engine/continuous/steps.hpp"

#include <cmath>

#include "base/os/path.hpp"
#include "engine/continuous/artifacts/deletion.hpp"
#include "engine/continuous/artifacts/detection.hpp"
#include "engine/continuous/artifacts/marks.hpp"
#include "engine/continuous/artifacts/spans.hpp"
#include "engine/continuous/bad_channels.hpp"
#include "engine/continuous/epoching.hpp"
#include "engine/continuous/events/binlister.hpp"
#include "engine/continuous/events/creation.hpp"
#include "engine/continuous/ica/removal.hpp"
#include "engine/continuous/ica/training.hpp"
#include "engine/continuous/signal/convolution.hpp"
#include "engine/continuous/signal/filtering.hpp"
#include "engine/continuous/signal/spatial.hpp"
#include "engine/data/choices.hpp"
#include "engine/equations/parser.hpp"
#include "engine/request/step_order.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

template <class Parse>
auto parsed(const StepFile& file, Parse parse) {
  return at_place(utf8(file.path), [&] { return parse(file.text); });
}

bool holds(Relation relation, double sample, double level) {
  return std::array{sample == level, sample != level, (sample < level),
                    sample <= level, sample >= level, (sample > level)}
      .at(static_cast<std::size_t>(relation));
}

// A boundary goes half a sample before its segment, and other events keep their place within
// theirs.
void move_to_new_rate(Events& events, const Segments& segments, RateRatio ratio) {
  const Segments moved = ratio.resampled(segments);
  for (Event& event : events) {
    event.duration = event.duration * ratio.up / ratio.down;
    const auto index = static_cast<std::size_t>(
        std::ranges::upper_bound(
            segments, event.is_boundary() ? std::ceil(event.latency) - 1 : event.latency - 0.5, {},
            [](Segment segment) { return static_cast<double>(segment.end()); }) -
        segments.begin());
    if (event.is_boundary()) {
      event.latency =
          static_cast<double>(index < moved.size() ? moved[index].first : moved.back().end()) + 0.5;
      continue;
    }
    const std::size_t own = std::min(index, segments.size() - 1);
    event.latency =
        (event.latency - static_cast<double>(segments[own].first + 1)) * ratio.up / ratio.down +
        static_cast<double>(moved[own].first + 1);
  }
}

struct StepRunner {
  const Executor& executor;
  const Step& whole;
  Eeg& eeg;
  Warnings& warnings;

  void require_events() const {
    if (eeg.list ? eeg.list->rows.empty() : eeg.loose_events.empty())
      refuse_data(
          "it has no events; see what `erpmeter info` finds in it, or give an event-list step a "
          "file to import");
  }
  void tidy_events() const { tidy(eeg.loose_events, eeg.signal.samples, warnings.about_file); }

  void operator()(const ShiftEvents& step) const {
    require_events();
    shift(eeg.events_to_edit(), step, eeg.signal.rate_hz, eeg.signal.samples, warnings.about_file);
    tidy_events();
  }

  [[nodiscard]] std::vector<bool> samples_that_pass(const InsertEvents& step) const {
    const std::vector<Choice> channels =
        Chooser("channel", labels_of(eeg.signal.channels)).choose(step.channels, warnings.once);
    for (const std::size_t count : {step.relations.size(), step.thresholds.size()}) {
      if (count != 1 && count != channels.size())
        refuse_data("there are {}; give one relation and one threshold, or one for each",
                    counted(channels.size(), "channel"));
    }
    const Segments segments = eeg.segments();
    eeg.signal = cheap_to_load(executor, eeg.signal, segments);
    std::vector<bool> passes(eeg.signal.samples, true);
    for (const Segment block : blocks_of(segments)) {
      executor.checkpoint();
      const Buffer<float> frames = eeg.signal.frames(block.first, block.count);
      for (std::size_t i = 0; i < block.count * channels.size(); ++i) {
        const std::size_t sample = i / channels.size();
        const std::size_t c = i % channels.size();
        const double uv = frames[sample * eeg.signal.channels.size() + channels[c].index];
        if (!holds(step.relations[c % step.relations.size()], step.is_absolute ? std::abs(uv) : uv,
                   step.thresholds[c % step.thresholds.size()]))
          passes[block.first + sample] = false;
      }
    }
    return passes;
  }

  void operator()(const InsertEvents& step) const {
    if (step.events.empty()) {
      const std::vector<bool> passes = samples_that_pass(step);
      insert_at_threshold(eeg.events_to_edit(), step, eeg.signal.rate_hz, passes,
                          warnings.about_file);
    } else {
      require_events();
      insert_near_events(eeg.events_to_edit(), step, eeg.signal.rate_hz, warnings.about_file);
    }
    tidy_events();
  }

  void operator()(const Resample& step) const {
    if (step.rate_hz == eeg.signal.rate_hz) return;
    const RateRatio ratio = RateRatio::between(eeg.signal.rate_hz, step.rate_hz);
    constexpr float large_offset_uv = 1000;
    const auto is_large = [](float uv) { return std::abs(uv) > large_offset_uv; };
    if (ratio.up > 1 && std::ranges::any_of(eeg.signal.frames(0, 1), is_large))
      warnings.once.emplace_back(
          "at this ratio of rates, its offsets of over 1 mV leave a ripple of about 0.01% of "
          "themselves, as in EEGLAB; put a filter step with remove_dc = true first");
    const Segments segments = eeg.segments();
    eeg.signal = resampled(executor, eeg.signal, segments, step.rate_hz);
    move_to_new_rate(eeg.events_to_edit(), segments, ratio);
    tidy_events();
  }

  void operator()(const FilterSignal& step) const {
    eeg.signal = filtered(executor, eeg.signal, eeg.segments(), step.filter, warnings);
  }

  // mix(signal, warnings) gives the new signal.
  template <class Mix>
  void mix_channels(Mix mix) const {
    const Signal before = std::exchange(eeg.signal, mix(eeg.signal, warnings.once));
    Texts unheard;
    eeg.impulses = mix(eeg.impulses, unheard);
    if (eeg.ica)
      check_decomposition(before, mix(impulses_for(before), unheard), whole.label(), *eeg.ica);
    eeg.lacks_reference = false;
  }

  void operator()(const ChannelEquations& step) const {
    mix_channels([&](const Signal& signal, Texts& said) {
      return through_equations(executor, signal, step.as_transform(), said);
    });
  }

  void operator()(const Rereference& step) const {
    mix_channels([&](const Signal& signal, Texts& said) {
      return rereferenced(executor, signal, step, said);
    });
    eeg.description.reference = step.is_to_average() ? "average" : step.to;
  }

  void operator()(const Locate& /*step*/) const {
    locate_by_labels(eeg.signal.channels, warnings.once);
  }

  void operator()(const Interpolate& step) const { interpolate(executor, step, eeg, warnings); }

  void delete_all(const Segments& spans) const {
    DeletionAudit& audit =
        eeg.audit.deletions.emplace_back(delete_spans(spans, eeg, warnings.about_file));
    audit.label = whole.label();
    audit.is_on_copy = whole.is_on_copy;
  }

  void operator()(const DeleteBreaks& step) const {
    delete_all(find_breaks(step, eeg, warnings.about_file));
  }

  void operator()(const RejectContinuous& step) const {
    const auto count_events = [&] {
      return std::ranges::count(eeg.events(), false, &Event::is_boundary);
    };
    const auto before = count_events();
    delete_all(find_bad_stretches(executor, step, eeg, warnings));
    if (const auto lost = before - count_events(); lost > 0 && !whole.is_on_copy)
      warnings.about_file.push_back(
          fmt::format("deleted {} of its {}; their trials do not count as rejected, in the report "
                      "or for max_rejected",
                      lost, counted(before, "event")));
  }

  void operator()(const TrainIca& step) const {
    eeg.ica = train_ica(executor, step, eeg, warnings);
    eeg.audit.decompositions.push_back(audit_components(eeg));
  }

  void operator()(const RemoveComponents& step) const {
    if (step.removes_any()) remove_components(executor, step, eeg, warnings);
  }

  void operator()(const MakeEventList& step) const {
    require_events();
    EventList list = make_event_list(eeg.events(), eeg.signal.rate_hz, step);
    if (step.equations.is_given())
      apply_equations(parsed(step.equations, parse_code_equations), list);
    warn_of_codes(list, step.cleans_codes, warnings.once);
    use_event_list(std::move(list), eeg, warnings);
  }

  void operator()(const AssignBins& step) const {
    require_events();
    const bool had_list = eeg.list.has_value();
    assign_bins(parsed(step.file, parse_descriptors), step, eeg.signal.rate_hz, eeg.event_list(),
                warnings.about_file);
    eeg.list->descriptor_file = utf8(step.file.path);
    if (!had_list) warn_of_codes(*eeg.list, false, warnings.once);
  }

  void operator()(const CutEpochs& step) const {
    require_events();
    if (!step.events.empty())
      bin_by_types(event_types_in(step.events), eeg.event_list(), warnings.about_file);
    const auto is_binned = [](const EventRow& row) { return !row.bins.empty(); };
    if (!eeg.list || std::ranges::none_of(eeg.list->rows, is_binned))
      refuse_data(
          "no event is in a bin; put a bins step before this one, or give it events = [...] from "
          "those present: {}",
          types_present(eeg.events()));
    cut_epochs(executor, step, eeg, warnings.about_file);
  }

  void operator()(const DetectArtifacts& step) const {
    TestAudit audit = detect_artifacts(executor, step, eeg, warnings);
    audit.label = whole.name.empty() ? name_of(step.test) : whole.name;
    eeg.audit.tests.push_back(std::move(audit));
  }

  void operator()(const ResetArtifacts& step) const { reset_artifacts(step, eeg); }
  void operator()(const SyncArtifacts& step) const { sync_artifacts(step.direction, eeg); }

  // What is to be saved should be computed only once, and on all cores.
  void operator()(const Save& step) const {
    if (step.what == Saved::data) {
      eeg.signal = cheap_to_load(executor, eeg.signal, eeg.segments());
      if (eeg.ica && !eeg.ica->fault.empty())
        warnings.once.push_back("the file gets no ICA weights: " + eeg.ica->fault);
    } else {
      require_events();
      eeg.event_list();
    }
  }
};

}  // namespace

void check_files_of(const Action& action) {
  if (const auto* step = std::get_if<ChannelEquations>(&action))
    parse_equations(step->as_transform());
  if (const auto* step = std::get_if<AssignBins>(&action)) parsed(step->file, parse_descriptors);
  if (const auto* step = std::get_if<MakeEventList>(&action);
      step != nullptr && step->equations.is_given())
    parsed(step->equations, parse_code_equations);
}

void apply(const Executor& executor, const Step& step, Eeg& eeg, Warnings& warnings) {
  if (needs_epochs(step.action) && !eeg.epoching)
    refuse_data("this step needs epochs, but the data are continuous; put an epoch step before it");
  std::visit(StepRunner{executor, step, eeg, warnings}, step.action);
}

Eeg copy_for_training(const Executor& executor, Eeg& eeg) {
  eeg.signal = cheap_to_load(executor, eeg.signal, eeg.segments());
  return eeg;
}

void return_from_copy(Eeg copy, Eeg& eeg) {
  eeg.ica = std::move(copy.ica);
  eeg.description.history = std::move(copy.description.history);
  eeg.audit.deletions = std::move(copy.audit.deletions);
  eeg.audit.decompositions = std::move(copy.audit.decompositions);
}

void use_event_list(EventList list, Eeg& eeg, Warnings& warnings) {
  const std::size_t before = eeg.segments().size();
  eeg.list = std::move(list);
  eeg.loose_events.clear();
  if (const std::size_t after = eeg.segments().size(); after < before)
    warnings.about_file.push_back(
        fmt::format("the new list lacks {} of its boundaries, so filters and epochs may cross "
                    "those jumps; give them the code -99",
                    before - after));
}

}  // namespace erpmeter::engine
