// A batch of draws, in the form in which the CPU sums them.
//
// Weights take few values, so the weights of a few consecutive inputs make a code of six bits: of
// six inputs for signs and subsets, or of three for a bootstrap's counts. The 64 sums of such a
// group are tabulated once, and each draw then needs one addition instead of six or three products.
#pragma once

#include <cstdint>

namespace erpmeter::cpu {

inline constexpr int code_bits = 6;
inline constexpr int codes_per_group = 1 << code_bits;
// Sums are made for a strip of features and a chunk of groups at a time, whose tables fit L1.
inline constexpr int strip_features = 8;
inline constexpr int chunk_groups = 7;

// What a rare weight has beyond the greatest that a code can hold.
struct Excess {
  int draw;
  int input;
  double weight;
};

struct CodedWeights {
  int draws = 0;
  int bits = 1;       // for each input, which make a digit
  double lowest = 0;  // a weight is lowest + digit × step
  double step = 1;
  const std::uint16_t* codes = nullptr;  // [chunk][draw][group], each times strip_features
  const Excess* excesses = nullptr;      // in the order of their inputs
  const Excess* excesses_end = nullptr;
};

}  // namespace erpmeter::cpu
