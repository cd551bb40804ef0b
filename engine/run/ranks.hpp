// This process's place in a cluster job.
#pragma once

#include <cstdint>
#include <exception>
#include <span>
#include <string>

#include "erpmeter/detail/process.hpp"

namespace erpmeter::engine {

// Null unless the job has several.
detail::Ranks* ranks();

inline bool is_helper() { return ranks() != nullptr && ranks()->rank() > 0; }

// What follows is the leader's work, which starts only if every helper has ended well.
inline void dismiss_helpers() {
  if (is_helper()) throw detail::Dismissed();
  if (ranks() != nullptr) ranks()->await_helpers();
}

// Tells whether two ranks are at the same work.
class Fingerprint {
 public:
  template <class T>
  Fingerprint& add(std::span<const T> items) {
    // A single process need not hash its data.
    if (ranks() == nullptr) return *this;
    const std::string_view bytes(reinterpret_cast<const char*>(items.data()), items.size_bytes());
    value_ = value_ * 31 + std::hash<std::string_view>()(bytes);
    return *this;
  }
  Fingerprint& add(std::initializer_list<std::uint64_t> numbers) {
    return add<std::uint64_t>(numbers);
  }

  [[nodiscard]] std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0;
};

// A helper's exception, on its way to the leader.
struct SentFailure {
  enum class Kind : std::uint8_t { none, data, usage, memory, other };

  static SentFailure of(const std::exception_ptr& failure);
  [[nodiscard]] std::exception_ptr exception() const;

  Kind kind = Kind::none;
  std::string message{};
};

[[noreturn]] void refuse_other_work(int helper);

}  // namespace erpmeter::engine
