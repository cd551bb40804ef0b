#include "engine/statistics/sme.hpp"

#include <map>
#include <tuple>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "engine/epochs/average.hpp"
#include "engine/statistics/bin_draws.hpp"

namespace erpmeter::engine {
namespace {

// Gives them what the draws say. They are [measure][channel].
void bootstrap_bin(const Executor& executor, const GroupDraws& group, std::size_t bin,
                   const Bootstrapping& bootstrap, std::span<SmeCell* const> cells) {
  const Preparation& prepared = group.prepared();
  std::vector<Moments> moments(cells.size());
  const auto keep = [&](std::uint64_t /*first*/, std::size_t count, std::uint64_t /*total*/,
                        std::span<const double> scores) {
    for (std::size_t i = 0; bootstrap.keeps_draws && i < cells.size(); ++i)
      cells[i]->draws.add(scores.subspan(i * count, count));
  };
  if (!prepared.selected.bins[bin].is_empty) {
    const Deal deal{bootstrap.options.draws, bootstrap.options.seed};
    moments = run_bootstrap(executor, GroupDraws::Bin(group, bin).drawn(deal), deal.draws,
                            {keep, bootstrap.keeps_draws}, bootstrap.shares_draws);
  }
  for (std::size_t i = 0; i < cells.size(); ++i) {
    cells[i]->sme = moments[i].sd();
    cells[i]->unscored = bootstrap.options.draws - moments[i].count;
    if (cells[i]->status == Status::ok &&
        has_many_gaps(cells[i]->unscored, bootstrap.options.draws))
      cells[i]->status = Status::unscored_draws;
    if (!prepared.transformed->contrast.empty())
      cells[i]->topic.bins = prepared.transformed->contrast;
  }
}

void warn_of_single_epochs(const BinnedEpochs& epochs, const Preparation& prepared, std::size_t bin,
                           Warnings& warnings) {
  for (const std::size_t origin :
       prepared.transformed->origins[prepared.selected.bins[bin].number - 1]) {
    if (epochs.kept[origin].size() != 1) continue;
    warnings.about_file.push_back(fmt::format(
        "bin {} has one epoch, whose noise no bootstrap can see; leave it out with --min-trials",
        origin + 1));
  }
}

void add_cells(std::size_t request, const RequestScores& scores, std::vector<SmeCell>& cells) {
  for (std::size_t i = 0; i < scores.values.size(); ++i) {
    const std::size_t bin_place = i / scores.channels.size();
    const std::size_t channel_place = i % scores.channels.size();
    const ScoredBin& bin = scores.bins[bin_place];
    cells.push_back({{request,
                      bin_place,
                      channel_place,
                      {bin.number},
                      std::to_string(bin.number),
                      bin.label,
                      scores.channels[channel_place],
                      scores.window_of(i)},
                     bin.trials,
                     scores.values[i],
                     scores.statuses[i]});
  }
}

}  // namespace

BootstrappedFile bootstrap_file(const Executor& executor, const Scorer& scorer,
                                const BinnedEpochs& epochs, const Bootstrapping& bootstrap,
                                Warnings& warnings) {
  const Erpset mean = average(epochs);
  BootstrappedFile file{scorer.score(mean, warnings), {}};
  std::vector<std::size_t> first_cell;  // of each request
  for (const RequestScores& scores : file.average.scores.requests) {
    first_cell.push_back(file.cells.size());
    add_cells(first_cell.size() - 1, scores, file.cells);
  }
  for (std::size_t group = 0; group < scorer.groups().size(); ++group) {
    const GroupDraws draws(executor, scorer, group, epochs, mean, file.average.scores, warnings);
    const Preparation& prepared = draws.prepared();
    const std::size_t channels = prepared.selected.channels.size();
    for (std::size_t bin = 0; bin < prepared.selected.bins.size(); ++bin) {
      warn_of_single_epochs(epochs, prepared, bin, warnings);
      std::vector<SmeCell*> cells;
      for (std::size_t i = 0; i < prepared.group.requests.size() * channels; ++i)
        cells.push_back(&file.cells[first_cell[prepared.group.requests[i / channels]] +
                                    bin * channels + i % channels]);
      bootstrap_bin(executor, draws, bin, bootstrap, cells);
    }
  }
  return file;
}

PooledSmes pool_smes(const std::vector<std::vector<SmeCell>>& files) {
  // By label, since event types get other numbers in a file that lacks one. The last part tells
  // apart labels that repeat within a file.
  using Key = std::tuple<std::size_t, std::string, std::string, int>;
  std::map<Key, std::size_t> places;
  std::vector<Moments> squares;
  PooledSmes pooled;
  for (const std::vector<SmeCell>& cells : files) {
    std::map<Key, int> repeats;
    for (const SmeCell& cell : cells) {
      const Topic& topic = cell.topic;
      Key key{topic.request, trim(topic.bin_label).empty() ? topic.bins : folded(topic.bin_label),
              folded(topic.channel.label), 0};
      std::get<int>(key) = repeats[key]++;
      const std::size_t place = places.try_emplace(key, places.size()).first->second;
      pooled.of_cell.push_back(place);
      pooled.all.resize(places.size(), {&topic});
      squares.resize(places.size());
      if (std::isnan(cell.sme)) continue;
      squares[place].add(cell.sme * cell.sme);
      pooled.all[place].value = std::sqrt(squares[place].mean);
      pooled.all[place].files = squares[place].count;
    }
  }
  return pooled;
}

}  // namespace erpmeter::engine
