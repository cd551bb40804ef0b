// Reads a typed list of bins or channels, such as "1:3,Pz", against an ERPset's labels.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter::engine {

// Before a label that would pass for a number.
inline constexpr std::string_view label_prefix = "label:";

struct Choice {
  int index = 0;  // from 0
  bool by_number = false;
};

template <class Labelled>
std::vector<std::string> labels_of(const std::vector<Labelled>& items) {
  std::vector<std::string> labels;
  labels.reserve(items.size());
  for (const Labelled& item : items) labels.push_back(item.label);
  return labels;
}

// Whether any of its items is a number or a range.
bool has_numbers(std::string_view list);

class Chooser {
 public:
  // `noun` is "bin" or "channel".
  Chooser(std::string_view noun, std::vector<std::string> labels);

  [[nodiscard]] bool means_all(std::string_view list) const;
  [[nodiscard]] std::vector<Choice> choose(std::string_view list,
                                           std::vector<std::string>& warnings) const;

  // Both refuse a label that several have.
  [[nodiscard]] std::optional<int> find_label(std::string_view label) const;
  [[nodiscard]] int index_of_label(std::string_view label) const;

 private:
  bool choose_numbers(std::string_view item, std::vector<Choice>& choices,
                      std::vector<std::string>& warnings) const;
  void choose_labels(std::string_view item, std::vector<Choice>& choices) const;
  void check_number(int number) const;

  std::string_view noun_;
  std::vector<std::string> labels_;
  std::vector<std::string> keys_;
};

}  // namespace erpmeter::engine
