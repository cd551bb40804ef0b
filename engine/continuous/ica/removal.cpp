#include "engine/continuous/ica/removal.hpp"

#include <cmath>
#include <numeric>

#include "engine/continuous/signal/covariance.hpp"
#include "engine/continuous/signal/filtering.hpp"
#include "engine/continuous/signal/spatial.hpp"
#include "engine/data/choices.hpp"

namespace erpmeter::engine {
namespace {

using Components = std::vector<ComponentAudit::Component>;

// A decomposition in terms of all of a signal's channels.
struct PlacedIca {
  std::vector<std::size_t> places;  // of its own
  MatrixXd unmixing;                // components × all channels
  MatrixXd maps;                    // its own channels × components

  PlacedIca(const Decomposition& ica, const Signal& signal) {
    const Chooser chooser("channel", labels_of(signal.channels));
    for (const std::string& label : ica.channels) {
      const std::optional<int> place = chooser.find_label(label);
      if (!place)
        refuse_data(
            "the ICA has a channel {}, which the data lack; keep that channel until the components "
            "are removed, or train again with an ica step",
            label);
      places.push_back(*place);
    }
    const MatrixXd own = from_plain(ica.weights) * from_plain(ica.sphere);
    unmixing = MatrixXd::Zero(own.rows(), std::ssize(signal.channels));
    unmixing(Eigen::indexing::all, places) = own;
    maps = ica.maps.values.empty() ? pseudo_inverse(own) : from_plain(ica.maps);
  }

  // From all channels to what those components give its own.
  [[nodiscard]] MatrixXd mixing_of(const std::vector<std::size_t>& components) const {
    return MatrixXd(maps(Eigen::indexing::all, components)) *
           MatrixXd(unmixing(components, Eigen::indexing::all));
  }
};

// Eye movements are between 1 and 10 Hz, and drift would outweigh them.
void correlate(const Executor& executor, const std::string& eog, const PlacedIca& ica,
               const Eeg& eeg, Components& components, Texts& warnings) {
  const std::vector<bool> is_eog = chosen_channels(eeg.signal, eog, warnings);
  std::vector<bool> is_used = is_eog;
  for (const std::size_t place : ica.places) is_used[place] = true;
  const std::vector<std::size_t> used = places_of(is_used);
  Warnings unheard;
  const Transform band{
      .lowpass_hz = std::min(10.0, eeg.signal.rate_hz / 3), .highpass_hz = 1, .order = 4};
  const Segments segments = eeg.segments();
  const Signal slow =
      spliced(filtered(executor, only_channels(eeg.signal, is_used), segments, band, unheard),
              longer_than(std::size_t{3} * band.order, segments));
  const MatrixXd covariance = covariance_of(executor, slow, "compared with components").matrix;
  const MatrixXd unmixing = ica.unmixing(Eigen::indexing::all, used);
  const MatrixXd with_channels = unmixing * covariance;
  for (Index c = 0; c < std::ssize(used); ++c) {
    if (!is_eog[used[c]]) continue;
    if (!(covariance(c, c) > 0))
      refuse_data("channel {} is flat, so no component can go with it; choose another eog",
                  slow.channels[c].label);
    for (Index i = 0; i < unmixing.rows(); ++i) {
      const double r = with_channels(i, c) /
                       std::sqrt(with_channels.row(i).dot(unmixing.row(i)) * covariance(c, c));
      if (!(std::abs(r) > std::abs(components[i].correlation))) continue;
      components[i].correlation = r;
      components[i].eog = slow.channels[c].label;
    }
  }
}

std::string described(const Components& components, std::size_t i) {
  const ComponentAudit::Component& one = components[i];
  return one.eog.empty() ? std::to_string(i + 1)
                         : fmt::format("{} (r = {:.2f} with {})", i + 1, one.correlation, one.eog);
}

void choose_by_eog(double threshold, Components& components, Texts& warnings) {
  const auto strength = [](const ComponentAudit::Component& one) {
    return std::abs(one.correlation);
  };
  for (ComponentAudit::Component& one : components)
    one.is_removed = one.is_removed || strength(one) >= threshold;
  const auto best = std::ranges::max_element(components, {}, strength);
  if (strength(*best) < threshold)
    warnings.push_back(
        fmt::format("no component reaches a correlation of {}, and the nearest is {}; if that is "
                    "an eye's, lower the threshold or list it in components",
                    threshold, described(components, best - components.begin())));
}

void choose_listed(const RemoveComponents& step, const Decomposition& ica, Components& components,
                   Texts& warnings) {
  for (const double number : step.components) {
    if (number > static_cast<double>(components.size()))
      refuse_data("there is no component {}; choose from 1 to {}", number, components.size());
    components[static_cast<std::size_t>(number) - 1].is_removed = true;
  }
  if (!step.takes_ticked) return;
  for (const std::size_t i : places_of(ica.ticked)) components[i].is_removed = true;
  if (places_of(ica.ticked).empty())
    warnings.emplace_back("none of its components was ticked in EEGLAB");
}

// As in EEGLAB, what no component has is not put back.
void note_loss(const Executor& executor, const PlacedIca& placed,
               const std::vector<std::size_t>& kept, Eeg& eeg, Texts& warnings) {
  std::vector<bool> is_used(eeg.signal.channels.size());
  for (const std::size_t place : placed.places) is_used[place] = true;
  const std::vector<std::size_t> used = places_of(is_used);
  const MatrixXd covariance =
      covariance_of(executor, only_channels(eeg.signal, is_used), "unmixed").matrix;
  const auto variance_of = [&](const MatrixXd& mixing) {
    const MatrixXd of_used = mixing(Eigen::indexing::all, used);
    return (of_used * covariance).cwiseProduct(of_used).sum();
  };
  MatrixXd outside = -placed.maps * placed.unmixing;
  for (Index i = 0; i < outside.rows(); ++i) outside(i, static_cast<Index>(placed.places[i])) += 1;
  const double lost = variance_of(outside);
  const double percent = 100 * lost / (lost + variance_of(placed.mixing_of(kept)));
  const std::string note = fmt::format(
      "as in EEGLAB, what lies outside all {} is removed too, which is {:.1f}% of the remaining "
      "variance",
      counted(eeg.ica->components(), "component"), percent);
  eeg.note(note);
  if (percent > 1)
    warnings.push_back(
        note + " and may hold the ERP; train with a higher rank, on data with this reference");
}

void rebuild(const Executor& executor, const PlacedIca& placed,
             const std::vector<std::size_t>& kept, Eeg& eeg) {
  MatrixXd mixing = MatrixXd::Zero(placed.maps.rows(), placed.unmixing.cols() + 1);
  mixing.leftCols(placed.unmixing.cols()) = placed.mixing_of(kept);
  for (Signal* signal : {&eeg.signal, &eeg.impulses})
    *signal = with_channels_mixed(executor, *signal, to_plain(mixing), placed.places, "unmixed");
  Decomposition& ica = *eeg.ica;
  ica.weights = to_plain(from_plain(ica.weights)(kept, Eigen::indexing::all));
  ica.maps = to_plain(placed.maps(Eigen::indexing::all, kept));
  ica.ticked.clear();
}

}  // namespace

ComponentAudit audit_components(const Eeg& eeg) {
  constexpr double most_seconds = 20;
  constexpr Index most_pieces = 200;
  const Signal& signal = eeg.signal;
  const PlacedIca ica(*eeg.ica, signal);
  const auto count = static_cast<std::size_t>(
      std::clamp(most_seconds * signal.rate_hz, 1.0, static_cast<double>(signal.samples)));
  const Buffer<float> frames = signal.frames((signal.samples - count) / 2, count);
  const MatrixXd channels =
      Eigen::MatrixXf::Map(frames.data(), ica.unmixing.cols(), static_cast<Index>(count))
          .cast<double>()(ica.places, Eigen::indexing::all);
  const MatrixXd courses = MatrixXd(ica.unmixing(Eigen::indexing::all, ica.places)) * channels;

  ComponentAudit audit{{},
                       to_plain(ica.maps),
                       Components(courses.rows()),
                       static_cast<double>(count) / signal.rate_hz};
  for (const std::size_t place : ica.places) audit.channels.push_back(signal.channels[place]);
  const Index pieces = std::min(most_pieces, courses.cols());
  for (Index i = 0; i < courses.rows(); ++i) {
    for (Index piece = 0; piece < pieces; ++piece) {
      const Index first = piece * courses.cols() / pieces;
      const auto values =
          courses.row(i).segment(first, (piece + 1) * courses.cols() / pieces - first);
      audit.components[i].envelope.insert(
          audit.components[i].envelope.end(),
          {static_cast<float>(values.minCoeff()), static_cast<float>(values.maxCoeff())});
    }
  }
  return audit;
}

void audit_stored_components(Eeg& eeg) {
  if (!eeg.ica || !eeg.ica->fault.empty() || !eeg.audit.decompositions.empty()) return;
  const Texts labels = labels_of(eeg.signal.channels);
  if (std::ranges::all_of(eeg.ica->channels, [&](const std::string& label) {
        return std::ranges::count(labels, label) == 1;
      }))
    eeg.audit.decompositions.push_back(audit_components(eeg));
}

void remove_components(const Executor& executor, const RemoveComponents& step, Eeg& eeg,
                       Warnings& warnings) {
  if (!eeg.ica)
    refuse_data(
        "it has no ICA weights; put an ica step before this one, or name a .set file that has them "
        "in weights");
  if (!eeg.ica->fault.empty()) refuse_data("{}", eeg.ica->fault);
  eeg.signal = cheap_to_load(executor, eeg.signal, eeg.segments());
  const PlacedIca placed(*eeg.ica, eeg.signal);
  ComponentAudit audit = audit_components(eeg);
  choose_listed(step, *eeg.ica, audit.components, warnings.about_file);
  if (!step.eog.empty()) {
    correlate(executor, step.eog, placed, eeg, audit.components, warnings.once);
    choose_by_eog(*step.threshold, audit.components, warnings.about_file);
  }
  std::vector<std::size_t> kept;
  Texts removed;
  for (std::size_t i = 0; i < audit.components.size(); ++i)
    audit.components[i].is_removed ? removed.push_back(described(audit.components, i))
                                   : kept.push_back(i);
  if (kept.empty())
    refuse_data("it would remove all of its {}; list fewer, or raise the threshold",
                counted(removed.size(), "component"));

  // This takes the place of an audit in which none is removed.
  std::vector<ComponentAudit>& audits = eeg.audit.decompositions;
  if (!audits.empty() &&
      std::ranges::none_of(audits.back().components, &ComponentAudit::Component::is_removed))
    audits.pop_back();
  audits.push_back(std::move(audit));
  if (removed.empty()) return eeg.note("removed no component");
  const std::string choice =
      fmt::format("removed component{} {} of {}", removed.size() > 1 ? "s" : "",
                  fmt::join(removed, ", "), eeg.ica->components());
  eeg.note(choice);
  eeg.audit.choices.push_back(choice);
  std::ranges::copy(eeg.ica->doubts, std::back_inserter(warnings.about_file));
  if (eeg.ica->components() < placed.places.size())
    note_loss(executor, placed, kept, eeg, warnings.about_file);
  rebuild(executor, placed, kept, eeg);
}

void check_decomposition(const Signal& before, const Signal& responses, std::string_view step,
                         Decomposition& ica) {
  if (!ica.fault.empty()) return;
  const Matrix mixing = mixing_of(responses);
  const Texts old_labels = labels_of(before.channels);
  const Texts labels = labels_of(responses.channels);
  const auto is_unchanged = [&](const std::string& label) {
    const Index was = std::ranges::find(old_labels, label) - old_labels.begin();
    const std::size_t is = std::ranges::find(labels, label) - labels.begin();
    for (std::size_t input = 0; is < mixing.rows && input < mixing.columns; ++input) {
      if (mixing(is, input) != (std::cmp_equal(input, was) ? 1 : 0)) return false;
    }
    return is < mixing.rows;
  };
  if (const auto changed = std::ranges::find_if_not(ica.channels, is_unchanged);
      changed != ica.channels.end())
    ica.fault = fmt::format(
        "its ICA weights no longer fit, as {} has changed channel {}; remove components before "
        "that step, or train with an ica step after it",
        step, *changed);
}

}  // namespace erpmeter::engine
