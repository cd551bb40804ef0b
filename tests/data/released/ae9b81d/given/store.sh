# Writes what is kept in stored/.
erpmeter simulate --files 6 --bins 3 --channels 3 --samples 50 --rate 50 --events 60 -o study/
erpmeter pack study/ -o study.h5
erpmeter pack study/ --float32 -o study-float32.h5
erpmeter average setA.set --sem --asd --quality-windows 100:200,200:400 -o average.erp
erpmeter grand-average study/ --sem -o grand.erp
erpmeter transform study/S1.erp --bin-equations bins.txt --lowpass 10 -o transformed.erp
erpmeter convert s.avg -o converted.erp
erpmeter measure study/ --plan options.toml --channel-equations channels.txt \
  --bin-equations bins.txt --equation 'b5 = b4 * 2 label Twice' --save-plan plan.toml
