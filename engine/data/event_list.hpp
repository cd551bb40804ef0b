// ERPLAB's EVENTLIST: a row for each event, with the bins and reaction times that it was given.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "engine/data/recording.hpp"

namespace erpmeter::engine {

inline constexpr double boundary_code = -99;
inline constexpr unsigned artifact_byte = 0x00FF;
inline constexpr unsigned user_byte = 0xFF00;

// Its type is the code, or the label if the code is NaN.
struct EventRow : Event {
  double code = 0;
  float time_s = 0;  // ERPLAB's precision, which shows in its reaction times
  double duration_ms = 0;
  std::vector<int> bins{};  // ascending, from 1
  std::size_t epoch = 0;    // from 1, if one is locked to it

  void set_code(double number);
  // Such as "B1,3(S12)".
  [[nodiscard]] std::string bin_label() const;
};

struct ListedBin {
  std::string description;  // as it was written, by BINLISTER with blanks up to 100 characters
  std::string expression{};

  // As datasets and ERPsets have it: ERPLAB deletes every pair of blanks.
  [[nodiscard]] std::string stored_description() const;
};

// What one rt suffix captured, in the order of the home rows. Rows count from 0.
struct ReactionSeries {
  struct Capture {
    std::size_t home;
    std::size_t row;
    float time_ms;
  };

  std::string name;
  int bin = 0;
  int place = 0;  // of its item after the home item, from 1
  std::vector<Capture> captures{};
};

struct EventList {
  std::vector<EventRow> rows;  // by latency
  std::vector<ListedBin> bins{};
  std::vector<ReactionSeries> reactions{};
  std::string descriptor_file{};

  [[nodiscard]] std::vector<double> rows_per_bin() const;
  [[nodiscard]] std::vector<Event> events() const { return {rows.begin(), rows.end()}; }
};

// As MATLAB prints it: "11", "-99", "NaN".
std::string code_text(double code);

// Recorders pad their codes, as in "S  8".
std::string unpadded(std::string_view type);

}  // namespace erpmeter::engine
