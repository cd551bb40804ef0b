// The weights of one draw. They depend only on the seed and the draw's number, so any thread,
// back end or process makes the same ones.
#pragma once

#include <Random123/philox.h>

#include <cstdint>

#include "kernels/lanes/lane.hpp"

namespace erpmeter::lanes {

enum class Shuffle : std::uint8_t {
  signs,      // each weight is 1 or -1
  subset,     // `chosen` weights are 1, and the others 0
  bootstrap,  // each weight counts how often its input was drawn, with replacement
  order,      // each weight is the place, from 0, that its input is moved to
  // Those of one half of `chosen` epochs are 1. A draw gives the two halves the same split. The
  // halves of an odd number differ in size, and so in their factor: the inputs are then the epochs
  // twice, first as members of the smaller half.
  first_half,
  second_half,
};

// Consecutive inputs that are shuffled among themselves, such as one person's epochs.
struct Stratum {
  int inputs = 0;
  int chosen = 0;                  // for a bootstrap, how many are drawn
  std::uint32_t stream = 0;        // of random numbers
  std::uint64_t arrangements = 0;  // 0 if they are too many to count
};

struct Draws {
  Shuffle shuffle = Shuffle::signs;
  const Stratum* strata = nullptr;
  int stratum_count = 0;
  std::uint64_t seed = 0;
  // If not 0, draws are not random but run through all this many arrangements. Draw 0 is then the
  // unshuffled one: all signs positive, the first inputs chosen, or each in its own place.
  std::uint64_t arrangements = 0;
};

class RandomWords {
 public:
  ERPMETER_LANE RandomWords(std::uint64_t seed, std::uint64_t draw, std::uint32_t stream)
      : key_{{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32)}},
        counter_{{static_cast<std::uint32_t>(draw), static_cast<std::uint32_t>(draw >> 32), 0,
                  stream}} {}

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

// Where `random` is null, these three give the arrangement whose number is `rank`.

ERPMETER_LANE void draw_signs(const Stratum& stratum, RandomWords* random, std::uint64_t rank,
                              Rows<double> weights) {
  std::uint64_t bits = rank;
  for (int i = 0; i < stratum.inputs; ++i, bits >>= 1) {
    if (random != nullptr && i % 32 == 0) bits = random->next();
    weights[i] = 1 - 2 * static_cast<int>(bits & 1);
  }
}

// Of the subsets that are still possible, the share `needed / left` includes the next input.
ERPMETER_LANE void draw_subset(const Stratum& stratum, RandomWords* random, std::uint64_t rank,
                               Rows<double> weights) {
  // The first needs no count, which lets a stratum with too many to count be left unshuffled.
  const bool is_first = rank == 0;
  std::uint64_t possible = stratum.arrangements;
  auto needed = static_cast<std::uint32_t>(stratum.chosen);
  for (int i = 0; i < stratum.inputs; ++i) {
    const auto left = static_cast<std::uint32_t>(stratum.inputs - i);
    bool is_chosen = false;
    if (random != nullptr) {
      is_chosen = random->below(left) < needed;
    } else {
      const std::uint64_t including = is_first ? needed : possible * needed / left;
      is_chosen = rank < including;
      rank -= is_chosen ? 0 : including;
      possible = is_chosen ? including : possible - including;
    }
    weights[i] = is_chosen ? 1 : 0;
    needed -= is_chosen ? 1 : 0;
  }
}

// Fisher and Yates's shuffle, whose choices are the digits of the rank.
ERPMETER_LANE void draw_order(const Stratum& stratum, RandomWords* random, std::uint64_t rank,
                              Rows<double> weights) {
  for (int i = 0; i < stratum.inputs; ++i) weights[i] = i;
  for (int i = 0; i + 1 < stratum.inputs; ++i) {
    const auto left = static_cast<std::uint32_t>(stratum.inputs - i);
    const int other = i + static_cast<int>(random != nullptr ? random->below(left) : rank % left);
    rank /= left;
    const double own = weights[i];
    weights[i] = weights[other];
    weights[other] = own;
  }
}

ERPMETER_LANE void draw_half(const Stratum& stratum, bool is_first, RandomWords& random,
                             Rows<double> weights) {
  const int epochs = stratum.chosen;
  // Of an even number, the half that takes the rest is always the second.
  const bool first_takes_rest = epochs % 2 == 1 && random.next() % 2 == 1;
  const bool takes_rest = is_first == first_takes_rest;
  for (int i = 0; i < stratum.inputs; ++i) weights[i] = 0;
  const Rows<double> own = weights.from(takes_rest ? stratum.inputs - epochs : 0);
  draw_subset({epochs, epochs / 2}, &random, 0, own);
  for (int i = 0; takes_rest && i < epochs; ++i) own[i] = 1 - own[i];
}

ERPMETER_LANE void draw_counts(const Stratum& stratum, RandomWords& random, Rows<double> weights) {
  for (int i = 0; i < stratum.inputs; ++i) weights[i] = 0;
  for (int i = 0; i < stratum.chosen; ++i)
    weights[static_cast<int>(random.below(stratum.inputs))] += 1;
}

ERPMETER_LANE void draw_weights(const Draws& draws, std::uint64_t draw, Rows<double> weights) {
  // A back end's last tile can reach beyond the arrangements.
  std::uint64_t ranks = draws.arrangements == 0 ? 0 : draw % draws.arrangements;
  for (int s = 0, first = 0; s < draws.stratum_count; first += draws.strata[s++].inputs) {
    const Stratum& stratum = draws.strata[s];
    if (stratum.inputs == 0) continue;
    // The strata's ranks are the digits of the draw's number.
    const std::uint64_t radix = stratum.arrangements == 0 ? 1 : stratum.arrangements;
    const std::uint64_t rank = ranks % radix;
    ranks /= radix;
    RandomWords words(draws.seed, draw, stratum.stream);
    RandomWords* random = draws.arrangements == 0 ? &words : nullptr;
    if (draws.shuffle == Shuffle::signs) draw_signs(stratum, random, rank, weights.from(first));
    if (draws.shuffle == Shuffle::subset) draw_subset(stratum, random, rank, weights.from(first));
    if (draws.shuffle == Shuffle::order) draw_order(stratum, random, rank, weights.from(first));
    if (draws.shuffle == Shuffle::bootstrap) draw_counts(stratum, words, weights.from(first));
    if (draws.shuffle >= Shuffle::first_half)
      draw_half(stratum, draws.shuffle == Shuffle::first_half, words, weights.from(first));
  }
}

}  // namespace erpmeter::lanes
