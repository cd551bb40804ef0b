#include "io/erplab/text_writer.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/tables/cells.hpp"

namespace erpmeter::io {
namespace {

std::string without(std::string_view characters, std::string_view label) {
  std::string text = one_line(label);
  std::ranges::replace_if(
      text, [&](char c) { return characters.find(c) != std::string_view::npos; }, '_');
  return text;
}

}  // namespace

std::filesystem::path text_path(const std::filesystem::path& path, const Bin& bin) {
  return path.parent_path() /
         path_of(fmt::format("{}_{}{}", utf8(path.stem()), without("\\/*#$@:", bin.label),
                             utf8(path.extension())));
}

std::string encode_text(const Erpset& erpset, std::size_t bin, const Conversion& conversion) {
  std::vector<double> times = erpset.axis.times_ms;
  for (double& time : times) time /= conversion.times_in_seconds ? 1000 : 1;
  std::vector<std::pair<std::string, std::span<const double>>> all;
  if (conversion.has_times) all.emplace_back("time", times);
  for (std::size_t i = 0; i < erpset.channels.size(); ++i)
    all.emplace_back(without("\\/*#$@", erpset.channels[i].label), erpset.waveform(bin, i));

  std::string text;
  const auto add = [&](double value) {
    append_number(text, value, conversion.precision);
    text += '\t';
  };
  for (const auto& series : all) {
    if (conversion.has_labels) text += series.first + '\t';
    if (conversion.layout == TextLayout::rows) continue;
    std::ranges::for_each(series.second, add);
    text += '\n';
  }
  if (conversion.layout == TextLayout::columns) return text;
  if (conversion.has_labels) text += '\n';
  for (std::size_t i = 0; i < times.size(); ++i) {
    for (const auto& series : all) add(series.second[i]);
    text.back() = '\n';
  }
  return text;
}

}  // namespace erpmeter::io
