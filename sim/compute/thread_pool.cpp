// A step is dozens of jobs of a few microseconds. With a barrier, each would wait for a worker whose core a software GL
// driver has taken. Here the caller steals the chunks of any worker that has not started.

#include "sim/compute/thread_pool.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "sim/compute/backend.hpp"

namespace decant {
namespace {

constexpr int cache_line_bytes = 64;
constexpr auto spin_before_sleep = std::chrono::microseconds(200);

int usable_cores() {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? std::max(1, CPU_COUNT(&cores)) : 1;
}

/// Returns whether `ready` became true before the time to sleep.
template <class Ready>
bool spin_until(const Ready& ready) {
    const auto deadline = std::chrono::steady_clock::now() + spin_before_sleep;
    while (!ready()) {
        if (std::chrono::steady_clock::now() > deadline) return false;
    }
    return true;
}

/// Each thread starts on the same range in every job, so that its data stays in its own cache. Others steal from the
/// far end. If they took turns with the owner, every chunk's neighbours would be in another core's cache.
class alignas(cache_line_bytes) ChunkRange {
public:
    void reset(int first, int end) {
        first_ = first;
        end_ = end;
        claims_.store(0, std::memory_order_relaxed);
    }

    std::optional<int> take(bool is_owner) {
        const uint64_t earlier = claims_.fetch_add(is_owner ? 1 : steal_increment);
        const int front = first_ + static_cast<int>(earlier % steal_increment);
        const int back = end_ - 1 - static_cast<int>(earlier / steal_increment);
        return front <= back ? std::optional(is_owner ? front : back) : std::nullopt;
    }

private:
    static constexpr uint64_t steal_increment = uint64_t{1} << 32U;

    std::atomic<uint64_t> claims_ = 0;  ///< the owner's, and above them the others'
    int first_ = 0;
    int end_ = 0;
};

class ThreadPool {
public:
    explicit ThreadPool(int threads) : ranges_(threads) {
        try {
            for (int index = 1; index < threads; ++index) workers_.emplace_back([this, index] { run_worker(index); });
        } catch (const std::system_error&) {
            // The system has room for no more threads. Those that started take the others' chunks.
        }
    }

    ~ThreadPool() {
        stopping_ = true;
        job_number_ += 2;
        job_number_.notify_all();
        for (std::thread& worker : workers_) worker.join();
    }

    void run(int count, void (*work)(const void*, int), const void* context) {
        const auto threads = static_cast<long>(ranges_.size());
        for (long index = 0; index < threads; ++index)
            ranges_[index].reset(static_cast<int>(count * index / threads),
                                 static_cast<int>(count * (index + 1) / threads));
        work_ = work;
        context_ = context;
        ++job_number_;
        if (sleeping_workers_ > 0) job_number_.notify_all();
        take_chunks(0);
        ++job_number_;
        while (!spin_until([this] { return active_workers_ == 0; })) std::this_thread::yield();
        if (has_failed_.load(std::memory_order_relaxed)) {
            has_failed_ = false;
            std::rethrow_exception(std::exchange(failure_, nullptr));
        }
    }

private:
    /// The caller gets the first exception, such as a lack of memory, once no thread uses its data.
    void take_chunks(size_t first_range) try {
        for (size_t offset = 0; offset < ranges_.size(); ++offset) {
            ChunkRange& range = ranges_[(first_range + offset) % ranges_.size()];
            while (const std::optional<int> chunk = range.take(offset == 0)) work_(context_, *chunk);
        }
    } catch (...) {
        if (!has_failed_.exchange(true)) failure_ = std::current_exception();
    }

    void run_worker(int index) {
        worker_index = index;
        for (unsigned seen = 0; !stopping_;) {
            if (!spin_until([&] { return job_number_ != seen; })) {
                ++sleeping_workers_;
                job_number_.wait(seen);
                --sleeping_workers_;
            }
            seen = job_number_;
            if (seen % 2 == 0) continue;
            ++active_workers_;
            if (job_number_ == seen) take_chunks(index);
            --active_workers_;
        }
    }

    alignas(cache_line_bytes) std::atomic<unsigned> job_number_ = 0;  // odd while a job is open
    void (*work_)(const void*, int) = nullptr;
    const void* context_ = nullptr;
    std::atomic<bool> stopping_ = false;
    std::atomic<bool> has_failed_ = false;
    std::exception_ptr failure_;
    alignas(cache_line_bytes) std::atomic<int> active_workers_ = 0;
    std::atomic<int> sleeping_workers_ = 0;
    alignas(cache_line_bytes) std::vector<ChunkRange> ranges_;
    std::vector<std::thread> workers_;
};

std::mutex pool_mutex;
// It outlives main(), since a host's thread may still be in a step when the process ends.
ThreadPool* pool = nullptr;
std::atomic<int> pool_threads = usable_cores();

// A forked child has none of the workers, so it abandons the pool and makes its own.
[[maybe_unused]] const int fork_handlers = pthread_atfork([] { pool_mutex.lock(); }, [] { pool_mutex.unlock(); },
                                                          [] {
                                                              pool = nullptr;
                                                              pool_mutex.unlock();
                                                          });

}  // namespace

void set_thread_count(int count) {
    const std::scoped_lock lock(pool_mutex);
    pool_threads = count > 0 ? count : usable_cores();
    delete std::exchange(pool, nullptr);
}

int thread_count() { return pool_threads; }

void run_chunks(int count, void (*work)(const void*, int), const void* context) {
    std::unique_lock lock(pool_mutex, std::defer_lock);
    if (runs_single_threaded || !lock.try_lock() || count < 2 || pool_threads == 1) {
        for (int chunk = 0; chunk < count; ++chunk) work(context, chunk);
        return;
    }
    if (pool == nullptr) pool = new ThreadPool(pool_threads);
    pool->run(count, work, context);
}

}  // namespace decant
