// Turns the weights of draws into CodedWeights.
#pragma once

#include <algorithm>
#include <vector>

#include "kernels/cpu/coded_weights.hpp"
#include "kernels/lanes/draws.hpp"

namespace erpmeter::cpu {

class WeightCoder {
 public:
  WeightCoder(lanes::Shuffle shuffle, int draws, int inputs)
      : form_(form_of(shuffle, draws)),
        inputs_(inputs),
        codes_(static_cast<std::size_t>(inputs * form_.bits / code_bits / chunk_groups + 1) *
               draws * chunk_groups) {}

  void set(int draw, const double* weights) {
    const int greatest = (1 << form_.bits) - 1;
    const double per_step = 1 / form_.step;
    for (int input = 0, group = 0; input < inputs_; ++group) {
      int code = 0;
      for (int shift = 0; shift < code_bits && input < inputs_; shift += form_.bits, ++input) {
        const auto digit = static_cast<int>((weights[input] - form_.lowest) * per_step);
        if (digit > greatest) excesses_.push_back({draw, input, (digit - greatest) * form_.step});
        code |= std::min(digit, greatest) << shift;
      }
      const std::size_t chunk = group / chunk_groups;
      codes_[(chunk * form_.draws + draw) * chunk_groups + group % chunk_groups] =
          code * strip_features;
    }
  }

  [[nodiscard]] CodedWeights finish() {
    std::ranges::sort(excesses_, {}, &Excess::input);
    CodedWeights coded = form_;
    coded.codes = codes_.data();
    coded.excesses = excesses_.data();
    coded.excesses_end = excesses_.data() + excesses_.size();
    return coded;
  }

 private:
  static CodedWeights form_of(lanes::Shuffle shuffle, int draws) {
    if (shuffle == lanes::Shuffle::signs) return {.draws = draws, .lowest = -1, .step = 2};
    return {.draws = draws, .bits = shuffle == lanes::Shuffle::bootstrap ? 2 : 1};
  }

  CodedWeights form_;
  int inputs_;
  std::vector<std::uint16_t> codes_;
  std::vector<Excess> excesses_;
};

}  // namespace erpmeter::cpu
