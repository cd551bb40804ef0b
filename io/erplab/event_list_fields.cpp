#include "io/erplab/event_list_fields.hpp"

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/erplab/fields.hpp"

namespace erpmeter::io {
namespace {

using engine::ReactionSeries;
using Capture = ReactionSeries::Capture;

// Each is a matrix of matches × series.
void add_reactions(const engine::EventList& list, int bin, mat::Fields& fields) {
  std::vector<std::string> names;
  std::vector<double> places;
  std::vector<Capture> captures;
  for (const ReactionSeries& series : list.reactions) {
    if (series.bin != bin) continue;
    names.push_back(series.name);
    places.push_back(series.place);
    captures.insert(captures.end(), series.captures.begin(), series.captures.end());
  }
  fields.push_back({"rtname", names.empty() ? mat::nothing() : mat::text_cells(names)});
  fields.push_back({"rtindex", names.empty() ? mat::nothing() : mat::row(places)});
  const auto add = [&](const char* name, auto value_of) {
    std::vector<double> values(captures.size());
    std::ranges::transform(captures, values.begin(), value_of);
    fields.push_back(
        {name, values.empty()
                   ? mat::nothing()
                   : mat::numbers({values.size() / names.size(), names.size()}, values)});
  };
  add("rt", &Capture::time_ms);
  if (list.reactions.empty()) return;
  add("rtitem", [](Capture one) { return one.row + 1; });
  add("rtcode", [&](Capture one) { return list.rows[one.row].code; });
  add("rtflag", [&](Capture one) { return list.rows[one.row].flag; });
  add("rthomeitem", [](Capture one) { return one.home + 1; });
  add("rthomecode", [&](Capture one) { return list.rows[one.home].code; });
  add("rthomeflag", [&](Capture one) { return list.rows[one.home].flag; });
  add("rtbini", [&](Capture /*one*/) { return bin; });
}

[[noreturn]] void refuse_list(std::string_view fault) {
  refuse_data("its EVENTLIST {}; create the list again in ERPLAB", fault);
}

// Anything but a whole number from 1 to `most` is 0.
std::size_t counting_number(double number, std::size_t most) {
  return number >= 1 && number <= static_cast<double>(most) ? static_cast<std::size_t>(number) : 0;
}

engine::EventRow decode_row(const mat::Struct& record, std::size_t bins, double rate_hz) {
  const auto number = [&](std::string_view name, double otherwise) {
    return record[name].is_numeric() ? number_of(record[name]).value_or(otherwise) : otherwise;
  };
  engine::EventRow row;
  if (std::string label = note_of(record["codelabel"]); !label.empty())
    row.label = std::move(label);
  row.set_code(number("code", std::nan("")));
  row.latency = number("spoint", std::nan(""));
  if (!(std::abs(row.latency / rate_hz) < 1e12)) refuse_list("has an event without a time");
  row.time_s = static_cast<float>((row.latency - 1) / rate_hz);
  row.duration_ms = number("dura", 0);
  row.duration = row.duration_ms * rate_hz / 1000;
  row.flag = static_cast<unsigned>(counting_number(number("flag", 0), 0xFFFF));
  const double enable = number("enable", 1);
  row.enable = enable < 0 ? -1 : enable == 0 ? 0 : 1;
  row.epoch = counting_number(number("bepoch", 0), most_events);
  for (const double bin : record["bini"].numbers()) {
    if (bin > static_cast<double>(bins))
      refuse_list(fmt::format("has an event in bin {} of {}", bin, bins));
    if (bin >= 1) row.bins.push_back(static_cast<int>(bin));
  }
  std::ranges::sort(row.bins);
  return row;
}

}  // namespace

mat::Encoded encode_bins(const std::vector<int>& bins) {
  return bins.empty() ? mat::scalar(-1) : mat::row(std::vector<double>(bins.begin(), bins.end()));
}

mat::Fields encode_event_list(const engine::EventList& list, std::string_view setname) {
  using mat::count, mat::nothing, mat::scalar, mat::text;
  std::vector<mat::Fields> descriptors;
  for (const engine::ListedBin& bin : list.bins) {
    const int number = static_cast<int>(descriptors.size()) + 1;
    descriptors.push_back({{"expression", text(bin.expression)},
                           {"description", text(bin.stored_description())},
                           {"prehome", nothing()},
                           {"athome", nothing()},
                           {"posthome", nothing()},
                           {"namebin", text(fmt::format("BIN {}", number))}});
    add_reactions(list, number, descriptors.back());
  }
  std::vector<mat::Fields> events;
  events.reserve(list.rows.size());
  for (const engine::EventRow& row : list.rows) {
    events.push_back({{"item", count(events.size() + 1)},
                      {"code", scalar(row.code)},
                      {"binlabel", text(row.bin_label())},
                      {"codelabel", text(row.label)},
                      {"time", mat::singles({1, 1}, {&row.time_s, 1})},
                      {"spoint", scalar(row.latency)},
                      {"dura", scalar(row.duration_ms)},
                      {"flag", scalar(row.flag)},
                      {"enable", scalar(row.enable)},
                      {"bini", encode_bins(row.bins)},
                      {"bepoch", count(row.epoch)}});
  }
  return {{"setname", text(setname)},
          {"report", text("")},
          {"bdfname", text(list.descriptor_file)},
          {"nbin", count(list.bins.size())},
          {"version", text(erplab_version)},
          {"account", text("")},
          {"username", text("")},
          {"trialsperbin", list.bins.empty() ? scalar(0) : mat::row(list.rows_per_bin())},
          {"elname", text("")},
          {"bdf", descriptors.empty() ? nothing() : mat::structs(descriptors)},
          {"eldate", text("")},
          {"eventinfo", mat::structs(events)}};
}

mat::Struct view_of(const mat::Fields& fields) {
  std::vector<mat::Struct::Field> views;
  views.reserve(fields.size());
  for (const mat::Field& field : fields)
    views.push_back({field.name, {mat::Type::matrix, field.value}});
  return mat::Struct(std::move(views));
}

std::vector<ReactionSeries> decode_reactions(const mat::Struct& record) {
  std::vector<ReactionSeries> all;
  int bin = 0;
  for (const mat::Struct& descriptor : record["bdf"].records()) {
    ++bin;
    const std::vector<std::string> names = notes_of(descriptor["rtname"]);
    const auto numbers = [&](std::string_view name) {
      return descriptor[name].is_numeric() ? descriptor[name].numbers() : std::vector<double>();
    };
    const std::vector<double> times_ms = numbers("rt");
    const std::vector<double> homes = numbers("rthomeitem");
    const std::vector<double> rows = numbers("rtitem");
    const std::vector<double> places = numbers("rtindex");
    const bool is_whole = homes.size() == times_ms.size() && rows.size() == times_ms.size() &&
                          (times_ms.empty() || descriptor["rt"].dimension(1) == names.size());
    for (std::size_t s = 0; is_whole && s < names.size(); ++s) {
      const auto place = static_cast<int>(s < places.size() ? counting_number(places[s], 1000) : 0);
      all.push_back({replaced(one_line(names[s]), ' ', '_'), bin, place});
      const std::size_t matches = times_ms.size() / names.size();
      for (std::size_t i = s * matches; i < (s + 1) * matches; ++i) {
        const std::size_t home = counting_number(homes[i], most_events);
        const std::size_t row = counting_number(rows[i], most_events);
        if (home > 0 && row > 0 && std::abs(times_ms[i]) < 1e15)
          all.back().captures.push_back({home - 1, row - 1, static_cast<float>(times_ms[i])});
      }
    }
  }
  return all;
}

engine::EventList decode_event_list(const mat::Struct& record, double rate_hz) {
  engine::EventList list;
  list.descriptor_file = note_of(record["bdfname"]);
  for (const mat::Struct& descriptor : record["bdf"].records())
    list.bins.push_back({text_of(descriptor["description"]), note_of(descriptor["expression"])});
  list.bins.resize(counting_number(number_of(record["nbin"]).value_or(0), most_listed_bins));
  for (const mat::Struct& row : record["eventinfo"].records())
    list.rows.push_back(decode_row(row, list.bins.size(), rate_hz));
  if (!std::ranges::is_sorted(list.rows, {}, &engine::EventRow::latency))
    refuse_list("has events out of order");
  list.reactions = decode_reactions(record);
  for (const ReactionSeries& series : list.reactions) {
    const auto is_stray = [&](Capture one) {
      return std::max(one.home, one.row) >= list.rows.size();
    };
    if (series.bin > std::ssize(list.bins) || std::ranges::any_of(series.captures, is_stray))
      refuse_list("has reaction times of events or bins that it lacks");
  }
  return list;
}

}  // namespace erpmeter::io
