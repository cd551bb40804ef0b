// The weights of one draw. They depend only on the seed and the draw's number, so any thread,
// back end or process makes the same ones.
#pragma once

#include <Random123/philox.h>

#include <cstdint>

#include "kernels/lanes/lane.hpp"

namespace erpmeter::lanes {

enum class Shuffle : std::uint8_t {
  signs,   // each weight is 1 or -1
  subset,  // `chosen` weights are 1, and the others 0
};

struct Draws {
  Shuffle shuffle = Shuffle::signs;
  int inputs = 0;
  int chosen = 0;
  std::uint64_t seed = 0;
  // If not 0, draws are not random but run through all this many arrangements. Draw 0 is then the
  // unshuffled one: all signs positive, or the first inputs chosen.
  std::uint64_t arrangements = 0;
};

class RandomWords {
 public:
  ERPMETER_LANE RandomWords(std::uint64_t seed, std::uint64_t draw)
      : key_{{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32)}},
        counter_{{static_cast<std::uint32_t>(draw), static_cast<std::uint32_t>(draw >> 32), 0, 0}} {
  }

  ERPMETER_LANE std::uint32_t next() {
    if (used_ % 4 == 0) {
      counter_.v[2] = used_ / 4;
      words_ = r123::Philox4x32()(counter_, key_);
    }
    return words_.v[used_++ % 4];
  }

  // From 0 to bound - 1. The bias is at most bound / 2^32.
  ERPMETER_LANE std::uint32_t below(std::uint32_t bound) {
    return static_cast<std::uint32_t>(std::uint64_t{next()} * bound >> 32);
  }

 private:
  r123::Philox4x32::key_type key_;
  r123::Philox4x32::ctr_type counter_;
  r123::Philox4x32::ctr_type words_{};
  std::uint32_t used_ = 0;
};

ERPMETER_LANE void draw_signs(const Draws& draws, std::uint64_t draw, Rows<double> weights) {
  RandomWords random(draws.seed, draw);
  std::uint64_t bits = draw;
  for (int i = 0; i < draws.inputs; ++i, bits >>= 1) {
    if (draws.arrangements == 0 && i % 32 == 0) bits = random.next();
    weights[i] = 1 - 2 * static_cast<int>(bits & 1);
  }
}

// Of the subsets that are still possible, the share `needed / left` includes the next input.
ERPMETER_LANE void draw_subset(const Draws& draws, std::uint64_t draw, Rows<double> weights) {
  RandomWords random(draws.seed, draw);
  std::uint64_t possible = draws.arrangements;
  std::uint64_t rank = draw;
  auto needed = static_cast<std::uint32_t>(draws.chosen);
  for (int i = 0; i < draws.inputs; ++i) {
    const auto left = static_cast<std::uint32_t>(draws.inputs - i);
    bool is_chosen = false;
    if (draws.arrangements == 0) {
      is_chosen = random.below(left) < needed;
    } else {
      // Draw 0 needs no count, which lets a design with too many to count be left unshuffled.
      const std::uint64_t including = draw == 0 ? needed : possible * needed / left;
      is_chosen = rank < including;
      rank -= is_chosen ? 0 : including;
      possible = is_chosen ? including : possible - including;
    }
    weights[i] = is_chosen ? 1 : 0;
    needed -= is_chosen ? 1 : 0;
  }
}

ERPMETER_LANE void draw_weights(const Draws& draws, std::uint64_t draw, Rows<double> weights) {
  // A back end's last tile can reach beyond the arrangements.
  if (draws.arrangements != 0) draw %= draws.arrangements;
  if (draws.shuffle == Shuffle::signs) return draw_signs(draws, draw, weights);
  draw_subset(draws, draw, weights);
}

}  // namespace erpmeter::lanes
