// ERPsets can be averaged only if their waveforms mean the same.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/data/erpset_view.hpp"
#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

struct Matching {
  bool has_bins = false;  // they must agree too
  bool ignore_labels = false;
  bool is_by_events = false;  // the bins are the types of event that each file happens to have
};

// Where each of the first file's bins and channels is. Either is empty if they are in order.
struct Orders {
  std::vector<std::size_t> bins;
  std::vector<std::size_t> channels;
};

// Refuses an ERPset that differs from `first` in more than their order. It reads no samples.
Orders orders_of(const Erpset& erpset, const Erpset& first, Matching matching,
                 std::vector<std::string>& warnings);

// For bins that are types of event: how they differ, and the remedy. Empty if they are the same.
std::string difference_in_events(const Erpset& erpset, const Erpset& first);

// Where each of the usual labels is. Empty unless these are the same ones, each of them once.
std::vector<std::size_t> places_by_label(const std::vector<std::string>& labels,
                                         const std::vector<std::string>& usual);

bool have_same_times(const TimeAxis& a, const TimeAxis& b);

// For an ERPset that conforms, so that a label means the same in it as in the first.
void adopt_labels(Erpset& erpset, const Erpset& first);

// Whatever describes a bin or channel moves with it.
void reorder(Erpset& erpset, const Orders& orders);
void reorder(StoredErpset& stored, const Orders& orders);

}  // namespace erpmeter::engine
