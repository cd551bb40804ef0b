// A selection as it applies to one ERPset, and the packing of its waveforms.
#pragma once

#include <string>
#include <vector>

#include "engine/data/erpset_view.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/plan.hpp"
#include "erpmeter/scores.hpp"

namespace erpmeter::engine {

struct SelectedBin : ScoredBin {
  bool is_empty = false;
};

struct SelectedChannel : ScoredChannel {
  int first_member = 0;  // it is the mean of these channels, from 0
  std::vector<int> more_members{};
  bool by_number = false;
  std::vector<std::string> member_labels{};  // of a cluster
};

struct Selected {
  std::vector<SelectedBin> bins;
  std::vector<SelectedChannel> channels;
};

// The first file of a run, with which the others are compared.
struct Precedent {
  std::string file;
  Selected selected;
  bool shares_columns = false;     // the output has one set of columns, which every file must fit
  std::vector<Channel> offered{};  // a file that has these gets the same channels and warnings
  std::vector<std::string> channel_warnings{};
};

Precedent precedent_of(ErpsetView first, const Selection& selection, bool shares_columns);

// Refuses an ERPset whose parts disagree in size, or whose time axis is unusable.
void validate(ErpsetView view);

bool is_spectrum(const Erpset& erpset);

// Adds all of a bin's trial counts to a total.
void add_trials(Bin& total, const Bin& bin);

// Its label, or else "bin 3".
std::string name_of_bin(std::string_view label, std::size_t number);

// No accepted trials, and nothing but zeros.
bool is_empty_bin(ErpsetView view, std::size_t bin);

Selected select(ErpsetView view, const Selection& selection, const Precedent* precedent,
                std::vector<std::string>& warnings);

// Refuses waveforms among them that fail their checksums.
void verify(ErpsetView view, const Selected& selected);

// Whether it is every waveform, in order.
bool is_everything(const Selected& selected, const Erpset& erpset);
bool has_all_channels(const Selected& selected, const Erpset& erpset);

// Where its waveforms are among the ERPset's, [bin][channel]. Empty if a cluster needs averaging.
std::vector<std::size_t> places_of(ErpsetView view, const Selected& selected);

// Writes [bin][channel][sample].
void gather(ErpsetView view, const Selected& selected, double* destination);

}  // namespace erpmeter::engine
