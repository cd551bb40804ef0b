// What the commands that draw a figure have in common.
#pragma once

#include "commands/job/declaration.hpp"
#include "report/figure/panel.hpp"

namespace erpmeter::command {

class PlottingCommand : public Declaration {
 protected:
  // `colours` is the help for --colors.
  Group look_group(Text colours, Options more = {});
  Group output_group(Options more = {});

  // For a figure whose colours make a scale.
  void check_colours_of_map() const;
  virtual io::Drawing draw(Job& job) = 0;
  // Whether the run writes something even without a figure's file.
  [[nodiscard]] virtual bool has_other_output() const { return false; }

  report::Look look_;

 private:
  void run(Job& job) final;

  std::filesystem::path path_;
  bool prints_caption_ = false;
};

Option range_option(Text name, Text help, report::ScaleChoice& choice);
Option step_option(Text name, Text help, report::ScaleChoice& choice);
Option columns_option(std::optional<int>& columns);

void warn_if_cut_off(engine::Extent values, const report::ScaleChoice& choice,
                     std::string_view unit, const Caller& caller);

// For items between commas.
template <class Item, class Parse, class Show>
Option list_option(Text name, Text help, std::vector<Item>& items, Parse parse, Show show) {
  const auto parse_all = [parse](Text, Text list) {
    std::vector<Item> all;
    for (const Text item : split(list, ',')) all.push_back(parse(item));
    return all;
  };
  const auto show_all = [show](const std::vector<Item>& all) {
    Texts texts(all.size());
    std::ranges::transform(all, texts.begin(), show);
    return show_list(texts);
  };
  return custom(OptionKind::list, name, "LIST", help, items, parse_all, show_all);
}

}  // namespace erpmeter::command
