% Measures the P3 of the ERPsets in study/, such as "erpmeter simulate -o study/" writes.
files = dir(fullfile('study', '*.erp'));
for i = 1:numel(files)
    loaded = load('-mat', fullfile('study', files(i).name));
    ALLERP(i) = loaded.ERP;
end
pz = find(strcmp({ALLERP(1).chanlocs.labels}, 'Pz'));

% The arguments are those of pop_geterpvalues.
[~, amplitudes] = erpmeter_geterpvalues(ALLERP, [300 600], 1:2, pz, 'Measure', 'meanbl', ...
                                        'Erpsets', 1:numel(ALLERP), 'Filename', 'p3.txt');
fprintf('Frequent %.2f uV, rare %.2f uV\n', mean(amplitudes, 3));

latencies = erpmeter_measure(ALLERP(1).bindata, ALLERP(1).times, 'measure', 'peak-latency', ...
                             'window', [300 600], 'neighborhood', 3);
fprintf('The first rare P3 peaks at %.0f ms\n', latencies(pz, 2));
