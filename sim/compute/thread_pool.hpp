#pragma once

namespace decant {

/// Which of the pool's threads this is. The thread that starts a job is 0.
inline thread_local int worker_index = 0;

/// A thread that sets this runs all its chunks itself, which is slower but spends no time on spinning.
inline thread_local bool runs_single_threaded = false;

/// Calls `work(context, chunk)` for every chunk below `count` on thread_count() threads, and waits for them.
void run_chunks(int count, void (*work)(const void* context, int chunk), const void* context);

template <class Work>
void run_chunks(int count, const Work& work) {
    run_chunks(
        count, [](const void* context, int chunk) { (*static_cast<const Work*>(context))(chunk); }, &work);
}

}  // namespace decant
