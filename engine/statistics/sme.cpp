#include "engine/statistics/sme.hpp"

#include <map>
#include <tuple>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "engine/epochs/average.hpp"
#include "engine/resampling/bootstrap.hpp"
#include "engine/resampling/trials.hpp"
#include "report/text/sentence.hpp"

namespace erpmeter::engine {
namespace {

// As [measure][channel], with only what the draws say.
std::vector<SmeCell> bootstrap_bin(const Executor& executor, const BinnedEpochs& epochs,
                                   const Preparation& prepared, std::size_t bin,
                                   const Bootstrapping& bootstrap) {
  std::vector<SmeCell> cells(prepared.group.measures.size() * prepared.selected.channels.size());
  std::vector<Moments> moments(cells.size());
  const auto keep = [&](std::uint64_t /*first*/, std::size_t count, std::uint64_t /*total*/,
                        std::span<const double> scores) {
    for (std::size_t i = 0; bootstrap.keeps_draws && i < cells.size(); ++i)
      cells[i].draws.add(scores.subspan(i * count, count));
  };
  if (!prepared.selected.bins[bin].is_empty) {
    moments = run_bootstrap(executor, prepared.plan,
                            bootstrap_resampling(executor, epochs, prepared, bin),
                            bootstrap.options.draws, bootstrap.options.seed,
                            {keep, bootstrap.keeps_draws}, bootstrap.shares_draws);
  }
  const std::string& contrast = prepared.transformed.contrast;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    SmeResult& result = cells[i].result;
    result.bins = contrast.empty() ? std::to_string(prepared.selected.bins[bin].number) : contrast;
    result.sme = moments[i].sd();
    result.draws = bootstrap.options.draws;
    result.unscored = bootstrap.options.draws - moments[i].count;
  }
  return cells;
}

void warn_of_single_epochs(const BinnedEpochs& epochs, const Preparation& prepared, std::size_t bin,
                           Warnings& warnings) {
  for (const std::size_t origin :
       prepared.transformed.origins[prepared.selected.bins[bin].number - 1]) {
    if (epochs.kept[origin].size() != 1) continue;
    warnings.about_file.push_back(fmt::format(
        "bin {} has one epoch, whose noise no bootstrap can see; leave it out with --min-trials",
        origin + 1));
  }
}

std::string subject_of(const SmeResult& result, const std::vector<std::string>& names) {
  return fmt::format(
      "{}{} at {}", names.size() > 1 ? names[result.request] + ", " : "",
      trim(result.bin_label).empty() ? "bin " + result.bins : std::string(trim(result.bin_label)),
      trim(result.channel.label));
}

}  // namespace

BootstrappedFile bootstrap_file(const Executor& executor, const Scorer& scorer,
                                const BinnedEpochs& epochs, const Bootstrapping& bootstrap,
                                Warnings& warnings) {
  std::map<std::size_t, std::vector<SmeCell>> of_request;
  const auto resample = [&](const Preparation& prepared) {
    for (std::size_t bin = 0; bin < prepared.selected.bins.size(); ++bin) {
      warn_of_single_epochs(epochs, prepared, bin, warnings);
      std::vector<SmeCell> cells = bootstrap_bin(executor, epochs, prepared, bin, bootstrap);
      for (std::size_t i = 0; i < cells.size(); ++i)
        of_request[prepared.group.requests[i / prepared.selected.channels.size()]].push_back(
            std::move(cells[i]));
    }
  };
  BootstrappedFile file{scorer.score(average(epochs), warnings, resample), {}};
  for (std::size_t request = 0; request < of_request.size(); ++request) {
    const RequestScores& scores = file.average.scores.requests[request];
    for (std::size_t i = 0; i < scores.values.size(); ++i) {
      SmeCell& cell = file.cells.emplace_back(std::move(of_request[request][i]));
      const ScoredBin& bin = scores.bins[i / scores.channels.size()];
      cell.bin = bin.number;
      cell.channel = i % scores.channels.size();
      SmeResult& result = cell.result;
      result.path = file.average.scores.path;
      result.name = file.average.scores.name;
      result.request = request;
      result.bin_label = bin.label;
      result.trials = bin.trials;
      result.channel = scores.channels[cell.channel];
      result.window = scores.window;
      result.value = scores.values[i];
      result.status = scores.statuses[i];
    }
  }
  return file;
}

std::vector<std::string> add_rms(std::vector<SmeResult>& results,
                                 const std::vector<std::string>& names) {
  // By label, since event types get other numbers in a file that lacks one. The last part tells
  // apart labels that repeat within a file.
  using Key = std::tuple<std::size_t, std::string, std::string, int>;
  std::map<Key, std::size_t> places;
  std::map<Key, int> repeats;
  std::vector<std::vector<SmeResult*>> cells;
  for (SmeResult& result : results) {
    if (&result != results.data() && result.path != (&result - 1)->path) repeats.clear();
    Key key{result.request, trim(result.bin_label).empty() ? result.bins : folded(result.bin_label),
            folded(result.channel.label), 0};
    std::get<int>(key) = repeats[key]++;
    const std::size_t place = places.try_emplace(key, cells.size()).first->second;
    cells.resize(places.size());
    cells[place].push_back(&result);
  }

  std::vector<std::string> sentences;
  for (const std::vector<SmeResult*>& cell : cells) {
    Moments squares;
    for (const SmeResult* result : cell) {
      if (!std::isnan(result->sme)) squares.add(result->sme * result->sme);
    }
    const double rms = squares.count > 0 ? std::sqrt(squares.mean) : SmeResult::none;
    for (SmeResult* result : cell) {
      result->rms_sme = rms;
      result->rms_files = squares.count;
    }
    sentences.push_back(one_line(fmt::format(
        "{}: RMS SME {} over {}", subject_of(*cell.front(), names),
        report::amount_text(rms, cell.front()->channel.unit), counted(squares.count, "file"))));
  }
  return sentences;
}

std::string sentence_of(const SmeResult& result, const std::vector<std::string>& names) {
  const std::string& unit = result.channel.unit;
  return fmt::format("{}, {}: {}, SME {}", result.path.stem().string(), subject_of(result, names),
                     report::amount_text(result.value, unit),
                     report::amount_text(result.sme, unit));
}

}  // namespace erpmeter::engine
