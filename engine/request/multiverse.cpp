#include "engine/request/multiverse.hpp"

#include <algorithm>
#include <set>

#include "base/names.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/intervals.hpp"
#include "engine/request/options.hpp"
#include "engine/request/request_groups.hpp"
#include "engine/request/settings.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

bool is_of_window(std::string_view key) {
  return key == "window" || key == "window-start" || key == "window-end";
}

bool is_same_key(std::string_view a, std::string_view b) {
  return a == b || (is_of_window(a) && is_of_window(b) && (a == "window" || b == "window"));
}

std::vector<std::string> levels_in(const OptionHelp& option, std::string_view text) {
  if (option.name == "measure") {
    const std::vector<std::string_view> names = split(text, ',');
    return {names.begin(), names.end()};
  }
  const bool is_numeric = option.kind == OptionKind::number || option.kind == OptionKind::count;
  const auto colons = std::ranges::count(text, ':');
  const bool is_range = option.name == "around" ? colons == 2 : is_numeric && colons > 0;
  if (!is_of_window(option.name) && !is_range) return {std::string(text)};
  if (option.name == "window") return {to_text(parse_window(text))};
  const std::optional<std::vector<double>> steps = try_steps(text, most_cells);
  if (!steps)
    refuse_usage(
        "{} \"{}\" is not a number, or a start, step and end such as 250:10:400, with at most {} "
        "steps",
        option.name, text, most_cells);
  std::vector<std::string> levels;
  // Twelve digits drop the rounding of the steps.
  for (const double number : *steps) levels.push_back(fmt::format("{:.12g}", number));
  return levels;
}

void check_lists(const std::vector<ChoiceList>& choices) {
  double combinations = 1;
  std::vector<std::string> sizes;
  for (const ChoiceList& choice : choices) {
    combinations *= static_cast<double>(choice.levels.size());
    sizes.push_back(fmt::format("{} of {}", choice.levels.size(), choice.key));
  }
  if (combinations > most_cells)
    refuse_usage(
        "the choices ({}) make {:.0f} cells, and the limit is {}; use wider steps or shorter lists",
        fmt::join(sizes, ", "), combinations, most_cells);
  for (const ChoiceList& choice : choices) {
    std::set<std::string> seen;
    for (const std::string& level : choice.levels) {
      if (!seen.insert(lower_ascii(level)).second)
        refuse_usage("the choice of {} has {} twice; keep one", choice.key, level);
    }
  }
  const auto has = [&](std::string_view key) {
    return std::ranges::count(choices, key, &ChoiceList::key) > 0;
  };
  if (has("window") && (has("window-start") || has("window-end")))
    refuse_usage("the choices list both whole windows and their ends; keep one of those");
}

class Expansion {
 public:
  explicit Expansion(TypedMultiverse typed) : typed_(std::move(typed)) {
    if (typed_.measures.empty()) typed_.measures.emplace_back();
    choose_among_measures();
    if (typed_.choices.empty())
      refuse_usage(
          "there is nothing to choose from; give the plan a table [choices], with lines such as "
          "window = [\"300:500\", \"400:600\"]");
    check_lists(typed_.choices);
    if (has_choice("cluster") && (has_choice("channels") || is_set("channels")))
      refuse_usage(
          "the choice of cluster takes the place of channels; to have both, define the clusters "
          "above [choices], and choose among channels that include their names");
    all_.choices = typed_.choices;
    read_windows();
  }

  Multiverse run() && {
    std::vector<int> levels(all_.choices.size());
    do {
      add_cell(levels);
    } while (advance(levels));
    if (all_.cells.empty())
      refuse_usage("no window is {} ms long; lower --shortest-window", typed_.shortest_window_ms);
    check_all_are_used();
    if (has_tables()) all_.choices.front().levels = names_of_tables();
    return std::move(all_);
  }

 private:
  // A request, and the choices that it can use.
  struct Variant {
    std::optional<std::size_t> request;  // none if it repeats another
    std::vector<bool> uses;
  };

  [[nodiscard]] bool has_tables() const { return typed_.measures.size() > 1; }
  [[nodiscard]] bool has_choice(std::string_view key) const {
    return std::ranges::count(typed_.choices, key, &ChoiceList::key) > 0;
  }

  [[nodiscard]] std::optional<std::string> setting_of(std::string_view name,
                                                      std::size_t table) const {
    std::optional<std::string> last;
    for (const auto* layer : {&typed_.defaults, &typed_.measures[table], &typed_.overrides}) {
      for (const Setting& setting : *layer) {
        if (setting.name == name) last = setting.value;
      }
    }
    return last;
  }

  [[nodiscard]] bool is_set(std::string_view name) const {
    for (std::size_t table = 0; table < typed_.measures.size(); ++table) {
      if (setting_of(name, table)) return true;
    }
    return false;
  }

  void choose_among_measures() {
    std::vector<ChoiceList> implied;
    if (has_tables()) {
      if (has_choice("measure") ||
          std::ranges::count(typed_.overrides, "measure", &Setting::name) > 0)
        refuse_usage("the plan's several [[measure]] are its choice of measure; name no other");
      implied.push_back({"measure"});
      while (implied[0].levels.size() < typed_.measures.size())
        implied[0].levels.push_back(fmt::format("[[measure]] {}", implied[0].levels.size() + 1));
    } else if (const auto list = setting_of("measure", 0);
               list && !has_choice("measure") && split(*list, ',').size() > 1) {
      add_level(implied, "measure", *list);
    }
    typed_.choices.insert(typed_.choices.begin(), implied.begin(), implied.end());
    // Each of several measures takes the settings that it can use.
    if (!has_tables() && has_choice("measure"))
      std::ranges::move(std::exchange(typed_.measures[0], {}), std::back_inserter(typed_.defaults));
  }

  void read_windows() {
    for (const ChoiceList& choice : all_.choices) {
      std::vector<Window>& parsed = windows_.emplace_back();
      if (!is_of_window(choice.key)) continue;
      for (const std::string& level : choice.levels) parsed.push_back(parse_window(level));
    }
    for (std::size_t table = 0; table < typed_.measures.size(); ++table) {
      const std::optional<std::string> own = setting_of("window", table);
      usual_windows_.push_back(own ? parse_window(*own) : Window());
      if (own || has_choice("window")) continue;
      if (has_choice("window-start") != has_choice("window-end"))
        refuse_usage(
            "the windows have only one of their ends; add a choice of window-{}, even of one value",
            has_choice("window-end") ? "start" : "end");
      if (!has_choice("window-start"))
        refuse_usage(
            "the cells need a window; give one, or choose among several with window, or with "
            "window-start and window-end");
    }
    // A localizer's peak depends on the window, and is kept in the request.
    shares_requests_ = !has_choice("localizer") && !is_set("localizer");
  }

  [[nodiscard]] bool advance(std::vector<int>& levels) const {
    for (std::size_t choice = levels.size(); choice-- > 0; levels[choice] = 0) {
      if (++levels[choice] < std::ssize(all_.choices[choice].levels)) return true;
    }
    return false;
  }

  [[nodiscard]] Window window_at(const std::vector<int>& levels) const {
    Window window = usual_windows_[has_tables() ? levels[0] : 0];
    for (std::size_t choice = 0; choice < levels.size(); ++choice) {
      if (windows_[choice].empty()) continue;
      const Window& own = windows_[choice][levels[choice]];
      const std::string_view key = all_.choices[choice].key;
      if (key == "window") window = own;
      if (key == "window-start") window.start_ms = own.start_ms;
      if (key == "window-end") window.end_ms = own.start_ms;
    }
    return window;
  }

  [[nodiscard]] Request request_at(const std::vector<int>& levels, const Window& window) const {
    LayeredSettings settings{typed_.defaults, typed_.measures[has_tables() ? levels[0] : 0],
                             typed_.overrides};
    for (std::size_t choice = has_tables() ? 1 : 0; choice < levels.size(); ++choice) {
      const ChoiceList& list = all_.choices[choice];
      const std::string& level = list.levels[levels[choice]];
      if (!is_of_window(list.key)) settings.overrides.push_back({list.key, level});
      if (list.key == "cluster")
        settings.overrides.push_back({"channels", level.substr(0, level.find('='))});
    }
    if (!setting_of("windows", 0)) settings.overrides.push_back({"window", to_text(window)});
    Request request = parse_request(settings);
    Selection& chosen = request.selection;
    if (chosen.channels.empty() && chosen.clusters.size() == 1)
      chosen.channels = chosen.clusters[0].label;
    return request;
  }

  Variant make_variant(const std::vector<int>& levels, const Window& window) {
    Request request = request_at(levels, window);
    Variant variant{all_.plan.requests.size(), {}};
    for (std::size_t choice = 0; choice < levels.size(); ++choice) {
      const std::string& key = all_.choices[choice].key;
      variant.uses.push_back(is_of_window(key) || can_use(request, key));
      if (!variant.uses.back() && levels[choice] > 0) variant.request.reset();
    }
    if (variant.request) all_.plan.requests.push_back(std::move(request));
    return variant;
  }

  const Variant& variant_at(const std::vector<int>& levels, const Window& window) {
    std::size_t place = 0;
    for (std::size_t choice = 0; choice < levels.size(); ++choice) {
      if (!shares_requests_ || windows_[choice].empty())
        place = place * all_.choices[choice].levels.size() + levels[choice];
    }
    if (place >= variants_.size()) variants_.resize(place + 1);
    if (!variants_[place]) variants_[place] = make_variant(levels, window);
    return *variants_[place];
  }

  // The cell is added first, so that it has a name.
  void add_cell(const std::vector<int>& levels) {
    const Window window = window_at(levels);
    const double length_ms = window.end_ms.value_or(window.start_ms) - window.start_ms;
    if (typed_.shortest_window_ms > 0 && length_ms < typed_.shortest_window_ms * (1 - 1e-12))
      return;
    const std::size_t cell = all_.cells.size();
    all_.cells.push_back({0, window});
    all_.levels.insert(all_.levels.end(), levels.begin(), levels.end());
    try {
      if (length_ms < 0 && !has_choice("window"))
        refuse_usage(
            "its window ends before it starts; leave such cells out with "
            "--shortest-window, such as --shortest-window 50");
      const Variant& variant = variant_at(levels, window);
      if (!variant.request) {
        all_.cells.pop_back();
        all_.levels.resize(cell * levels.size());
        return;
      }
      all_.cells[cell].request = *variant.request;
      for (std::size_t choice = 0; choice < levels.size(); ++choice) {
        if (!variant.uses[choice]) all_.levels[cell * levels.size() + choice] = Multiverse::unused;
      }
      const Measure& measure = all_.plan.requests[*variant.request].measure;
      if (!is_adaptive(measure)) validate_window(measure.kind, window);
    } catch (const UsageError& error) {
      refuse_usage("{}: {}", all_.name_of(cell), error.what());
    }
  }

  void check_all_are_used() const {
    for (const Setting& setting : typed_.overrides) check_is_used(setting, all_.plan.requests);
    for (const ChoiceList& choice : all_.choices) {
      const auto uses = [&](const Request& request) { return can_use(request, choice.key); };
      if (!is_of_window(choice.key) && std::ranges::none_of(all_.plan.requests, uses))
        refuse_usage("no cell's measure or filter uses {}; leave that choice out", choice.key);
    }
  }

  [[nodiscard]] std::vector<std::string> names_of_tables() const {
    Plan tables{std::vector(typed_.measures.size(), all_.plan.requests.front())};
    for (std::size_t cell = all_.cells.size(); cell-- > 0;)
      tables.requests[all_.level_of(cell, 0)].measure =
          all_.plan.requests[all_.cells[cell].request].measure;
    return distinct_names(tables);
  }

  TypedMultiverse typed_;
  Multiverse all_;
  std::vector<std::vector<Window>> windows_;  // [choice][level], for the choices of windows
  std::vector<Window> usual_windows_;         // of each [[measure]]
  bool shares_requests_ = true;
  std::vector<std::optional<Variant>> variants_;
};

}  // namespace

bool can_be_choice(std::string_view key) {
  const std::string name = keyword(key);
  return is_of_window(name) ||
         std::ranges::any_of(request_options(),
                             [&](const RequestOption& one) { return one.option.name == name; });
}

const OptionHelp& help_of_choice(std::string_view key) {
  static const OptionHelp start{"window-start", "MS", "", OptionKind::number};
  static const OptionHelp end{"window-end", "MS", "", OptionKind::number};
  const std::string name = keyword(key);
  if (name == "contrast" || name == "groups" || name == "label")
    refuse_usage("{} cannot be a choice, as all the cells test one thing; give it once", name);
  if (name == "min-trials")
    refuse_usage(
        "min-trials cannot be a choice, as all the cells have the same people; give it once");
  if (name == "filter")
    refuse_usage("a filter is chosen by its cutoff; write lowpass = [\"none\", 30], or highpass");
  return name == start.name ? start : name == end.name ? end : help_of(key);
}

void add_level(std::vector<ChoiceList>& choices, std::string_view key, std::string_view level) {
  const OptionHelp& option = help_of_choice(key);
  auto list = std::ranges::find(choices, option.name, &ChoiceList::key);
  if (list == choices.end()) list = choices.insert(list, {std::string(option.name)});
  for (std::string& one : levels_in(option, trim(level))) {
    if (!is_of_window(option.name)) check_setting({list->key, one});
    list->levels.push_back(std::move(one));
  }
}

void TypedMultiverse::override_with(std::vector<Setting> settings, std::vector<ChoiceList> lists) {
  const auto drop = [&](std::string_view key) {
    std::erase_if(choices, [&](const ChoiceList& one) { return is_same_key(one.key, key); });
  };
  for (const Setting& setting : settings) {
    if (std::ranges::count(lists, setting.name, &ChoiceList::key) > 0)
      refuse_usage("{0} is both a choice and fixed by --{0}; leave out one of them", setting.name);
    drop(setting.name);
  }
  for (const ChoiceList& list : lists) drop(list.key);
  std::ranges::move(lists, std::back_inserter(choices));
  overrides = std::move(settings);
}

std::string Multiverse::name_of(std::size_t cell) const {
  std::vector<std::string> parts;
  for (std::size_t choice = 0; choice < choices.size(); ++choice) {
    if (const int level = level_of(cell, choice); level != unused)
      parts.push_back(fmt::format("{} {}", choices[choice].key, choices[choice].levels[level]));
  }
  return fmt::format("cell {} ({})", cell + 1, fmt::join(parts, ", "));
}

std::size_t Multiverse::first_cell_of(std::size_t request) const {
  return std::ranges::find(cells, request, &Cell::request) - cells.begin();
}

Multiverse expand(TypedMultiverse typed) { return Expansion(std::move(typed)).run(); }

}  // namespace erpmeter::engine
