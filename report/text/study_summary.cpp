#include "report/text/study_summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <span>

#include "base/first_few.hpp"
#include "base/folded.hpp"
#include "base/median.hpp"
#include "base/os/path.hpp"
#include "base/text.hpp"
#include "engine/data/selected.hpp"
#include "report/text/json_text.hpp"

namespace erpmeter::report {
namespace {

using Items = std::vector<std::string>;

Items missing_from(const Items& some, Items others) {
  std::erase_if(others, [&](const std::string& item) {
    return std::ranges::any_of(some, [&](const std::string& one) { return same_label(one, item); });
  });
  return others;
}

std::string how_it_differs(const Items& items, const Items& usual) {
  if (items.size() == 1 && usual.size() == 1) return items.front();
  Items parts;
  if (const Items lacking = missing_from(items, usual); !lacking.empty())
    parts.push_back("without " + first_few(lacking, 8));
  if (const Items more = missing_from(usual, items); !more.empty())
    parts.push_back("with " + first_few(more, 8));
  if (!parts.empty()) return fmt::format("{}", fmt::join(parts, "; "));
  return items.size() == usual.size() ? "in another order" : "with a repeated label";
}

std::string aspect_as_text(const StudySummary::Aspect& aspect) {
  const StudySummary::Variant& usual = aspect.variants.front();
  std::string text =
      one_line(
          fmt::format("  {:<10}{} ({})", aspect.name, first_few(usual.items, 12),
                      aspect.variants.size() == 1 ? "all" : counted(usual.files.size(), "file"))) +
      "\n";
  for (const StudySummary::Variant& other : std::span(aspect.variants).subspan(1)) {
    text += one_line(fmt::format("    differs: {}: {}", first_few(other.files, 5),
                                 how_it_differs(other.items, usual.items))) +
            "\n";
  }
  return text;
}

}  // namespace

void StudySummary::add(const Erpset& erpset) {
  ++erpsets_;
  const std::string file = utf8(erpset.path);
  const TimeAxis& axis = erpset.axis;
  std::array<Items, 3> all{Items{fmt::format("{:g} to {:g} ms at {:g} Hz", axis.times_ms.front(),
                                             axis.times_ms.back(), axis.rate_hz)}};
  for (const Bin& bin : erpset.bins) {
    const std::string& name =
        all[1].emplace_back(engine::name_of_bin(bin.label, all[1].size() + 1));
    if (std::isnan(bin.accepted_trials)) continue;
    const auto [place, is_new] = place_of_bin_.try_emplace(folded(name), trials_.size());
    Trials& trials = is_new ? trials_.emplace_back(Trials{name}) : trials_[place->second];
    trials.accepted.push_back(bin.accepted_trials);
    if (is_new || bin.accepted_trials < trials.fewest) {
      trials.fewest = bin.accepted_trials;
      trials.file_with_fewest = file;
    }
  }
  for (const Channel& channel : erpset.channels)
    all[2].push_back(std::string(trim(channel.label)) +
                     (channel.unit == "µV" ? "" : " (unit " + channel.unit + ")"));
  for (std::size_t i = 0; i < all.size(); ++i) {
    std::vector<Variant>& variants = aspects_[i].variants;
    auto variant = std::ranges::find_if(variants, [&](const Variant& one) {
      return std::ranges::equal(one.items, all[i], same_label);
    });
    if (variant == variants.end()) variant = variants.insert(variant, {all[i], {}});
    variant->files.push_back(file);
  }
}

std::string StudySummary::describe(bool wants_json) const {
  nlohmann::ordered_json json{{"erpsets", erpsets_}};
  std::string text = counted(erpsets_, "ERPset") + "\n";
  for (Aspect aspect : aspects_) {
    std::ranges::stable_sort(aspect.variants, std::greater(),
                             [](const Variant& one) { return one.files.size(); });
    text += aspect_as_text(aspect);
    for (const Variant& variant : aspect.variants)
      json[lower_ascii(aspect.name)].push_back(
          {{"value", variant.items}, {"files", variant.files}});
  }
  if (!trials_.empty()) text += "  Accepted trials:  fewest  median    most\n";
  for (Trials trials : trials_) {
    const double median = median_of(trials.accepted);
    const double most = std::ranges::max(trials.accepted);
    text += one_line(fmt::format("{:>26}{:>8}{:>8}  {} (fewest in {})", trials.fewest, median, most,
                                 trials.bin, trials.file_with_fewest)) +
            "\n";
    json["trials"].push_back({{"bin", trials.bin},
                              {"fewest", trials.fewest},
                              {"median", median},
                              {"most", most},
                              {"file_with_fewest", trials.file_with_fewest}});
  }
  return wants_json ? json_text(json) : text;
}

}  // namespace erpmeter::report
