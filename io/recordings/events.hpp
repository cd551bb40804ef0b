// Making a recording's events from what files have: codes on a channel, and texts with times.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/data/recording.hpp"

namespace erpmeter::io {

// It enforces the limit on events, and cuts absurd numbers down to what an integer can hold.
void add_event(RecordingEvent event, engine::Recording& recording);
void check_event_count(std::size_t events);

// A jump in time just before `sample`, which counts from 0.
RecordingEvent boundary_before(double sample, double lost_samples = 0);
// Of boundaries before one sample, the first stays.
void drop_repeated_boundaries(engine::Recording& recording);

// `which` completes "dropped 2 events". It says nothing of none.
void warn_of_dropped(std::size_t count, std::string_view which, engine::Recording& recording);

// "11" for "011" or "11.0". Other text stays as it is.
std::string shortest_type(std::string_view text);
// As EEGLAB, ERPLAB and MNE spell it.
bool names_boundary(std::string_view type);
bool names_bad_stretch(std::string_view type);

// When each sample was taken, in a recording that may have pauses. Times are in samples too.
class Timeline {
 public:
  // The next samples. If they start after a pause, it adds a boundary.
  void append(double start, std::size_t samples, engine::Recording& recording);
  // When the next sample is due.
  [[nodiscard]] double end() const;

  // At its nearest sample. Nothing if it lies in a pause. Some samples must have been appended.
  [[nodiscard]] std::optional<RecordingEvent> event_at(double time, double duration,
                                                       std::string_view type, bool is_bad) const;

 private:
  struct Stretch {
    double start;
    double first_sample;
    double samples;
  };
  struct Place {
    double sample;  // in a pause, the next one
    bool is_in_pause;
  };

  [[nodiscard]] Place place_of(double time) const;

  std::vector<Stretch> stretches_;
};

// Finds the events on a trigger channel, as its values pass by.
class TriggerScanner {
 public:
  // `spacing` is the number of the recording's samples for each of the channel's.
  TriggerScanner(unsigned mask, double spacing, engine::Recording& recording)
      : mask_(mask), spacing_(spacing), recording_(recording) {}

  void add(double value) {
    if (value != value_) change_to(value);
    ++position_;
  }
  // BioSemi's bit 16 rises where the recording resumes.
  void watch_for_resuming() { resume_bit_ = 1U << 16; }
  // All that have been set in a positive value.
  [[nodiscard]] std::uint32_t used_bits() const { return used_bits_; }
  void warn_of_brief_codes() const;

 private:
  void change_to(double value);

  std::uint32_t mask_;
  double spacing_;
  engine::Recording& recording_;
  std::uint32_t resume_bit_ = 0;
  std::uint32_t used_bits_ = 0;
  double value_ = 0;
  std::uint32_t bits_ = 0;
  std::size_t position_ = 0;
  std::size_t code_start_ = 0;
  std::size_t brief_codes_ = 0;
  std::size_t first_brief_event_ = 0;
};

}  // namespace erpmeter::io
