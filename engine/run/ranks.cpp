#include "engine/run/ranks.hpp"

#include "base/errors.hpp"

namespace erpmeter::engine {
namespace {

detail::Ranks* joined_ranks = nullptr;

}  // namespace

detail::Ranks* ranks() { return joined_ranks; }

SentFailure SentFailure::of(const std::exception_ptr& failure) {
  if (!failure) return {};
  try {
    std::rethrow_exception(failure);
  } catch (const DataError& error) {
    return {Kind::data, error.what()};
  } catch (const UsageError& error) {
    return {Kind::usage, error.what()};
  } catch (const std::bad_alloc&) {
    return {Kind::memory};
  } catch (const std::exception& error) {
    return {Kind::other, error.what()};
  }
}

std::exception_ptr SentFailure::exception() const {
  if (kind == Kind::none) return nullptr;
  if (kind == Kind::data) return std::make_exception_ptr(DataError(message));
  if (kind == Kind::usage) return std::make_exception_ptr(UsageError(message));
  if (kind == Kind::memory) return std::make_exception_ptr(std::bad_alloc());
  return std::make_exception_ptr(Error(message));
}

void refuse_other_work(int helper) {
  throw Error(fmt::format(
      "rank {} has other data or settings than rank 0; put the inputs where every rank sees the "
      "same files, and give --memory and --backend",
      helper));
}

}  // namespace erpmeter::engine

void erpmeter::detail::join(Ranks& ranks) {
  engine::joined_ranks = ranks.count() > 1 ? &ranks : nullptr;
}
